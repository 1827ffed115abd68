// The stdin of a stand-in, which gathers what the program would have read.

import { DryRunStopped } from "../../host/mod.ts";
import type { StdinPipe } from "./stdin_pipe.ts";

/** Input may be endless, so a stand-in stops reading after this much. */
const MOST_BYTES = 16 << 20;

/** Gathers an input as text. */
export class GatheredInput implements StdinPipe {
  text = "";
  /** What to throw at whoever needs the whole of the text, if this is not the whole. */
  doubt?: Error;
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  readonly #end = Promise.withResolvers<void>();
  /** Resolves when no more is gathered. */
  readonly ended: Promise<void> = this.#end.promise;
  #room = MOST_BYTES;
  #isClosed = false;

  write(chunk: Uint8Array): Promise<void> {
    if (this.#isClosed) return Promise.reject(new Error("The stand-in reads no more"));
    this.text += this.#decoder.decode(chunk.subarray(0, this.#room), { stream: true });
    this.#room -= chunk.length;
    if (this.#room < 0) this.#cutOff(new RangeError("An answer can read at most 16 MiB of stdin"));
    return Promise.resolve();
  }

  close(): void {
    this.#isClosed = true;
    this.text += this.#decoder.decode();
    this.#end.resolve();
  }

  /** Input that a dry run cannot know matters only to an answer that looks at it. */
  tolerates(error: unknown): boolean {
    if (error instanceof DryRunStopped) this.#cutOff(error);
    return error instanceof DryRunStopped;
  }

  #cutOff(doubt: Error): void {
    this.doubt = doubt;
    this.close();
  }
}
