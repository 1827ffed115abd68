import type { ZlibStream } from "./zlib.ts";

/** Works a node:zlib stream through its documented methods: one write at a time, and output only when asked for. */
export class Pump {
  /** Why the stream failed, if it has. */
  error?: string;
  readonly #stream: ZlibStream;
  #isBusy = false;
  #wake?: () => void;

  constructor(stream: ZlibStream) {
    this.#stream = stream;
    stream.on("readable", () => this.#wake?.());
    stream.on("end", this.#rest);
    stream.on("error", ({ message }) => {
      this.error = message;
      this.#rest();
    });
  }

  /** How much input the codec has taken in all. */
  get consumed(): number {
    return this.#stream.bytesWritten;
  }

  /** Gives the stream input, which must stay as it is until `read` has given all that it leads to. */
  write(input: Uint8Array): void {
    this.#isBusy = true;
    this.#stream.write(input, this.#rest);
  }

  /** Says that there is no further input. */
  end(): void {
    this.#isBusy = true;
    this.#stream.end();
  }

  /** Gives the next output, or nothing once the last `write` or `end` has been worked off or has failed. */
  async read(): Promise<Uint8Array | undefined> {
    for (;;) {
      const output = this.#stream.read();
      if (output) return output;
      if (!this.#isBusy) return undefined;
      await new Promise<void>((resolve) => this.#wake = resolve);
    }
  }

  /** Frees the codec. A busy one is left to the garbage collector: Deno 2.5 would go on with its write, and panic. */
  close(): void {
    if (!this.#isBusy) this.#stream.destroy();
    this.#rest();
  }

  readonly #rest = (): void => {
    this.#isBusy = false;
    this.#wake?.();
  };
}
