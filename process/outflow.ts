import { joinBytes } from "../host/bytes.ts";
import { END, ignore, type Step, WAIT } from "../shell/cursor.ts";

const TAIL_BYTES = 8192;
const READ_BYTES = 1 << 16;

/** The reading end of a child's stdout or stderr. It reads only on demand, so a slow consumer stalls the child. */
export class Outflow {
  /** Resolves when every writer has closed the pipe, or `close` was called. */
  readonly ended: Promise<void>;
  /** Whether the consumer is done with a chunk when it asks for the next, so that chunks need not be copied. */
  lending = false;
  readonly #reader: ReadableStreamBYOBReader;
  /** The buffer for the next read. A new one for each would double the time that reading takes. */
  #spare?: ArrayBuffer;
  #lent?: ArrayBuffer;
  readonly #markEnded: () => void;
  #queue: Uint8Array[] = [];
  #queuedBytes = 0;
  #aheadBytes = 0;
  #sink?: (chunk: Uint8Array) => void;
  #tail?: Uint8Array;
  #reading?: Promise<void>;
  #isEnded = false;
  #failure?: { error: unknown };

  constructor(stream: ReadableStream<Uint8Array>, { keepTail }: { keepTail: boolean }) {
    this.#reader = stream.getReader({ mode: "byob" });
    ({ promise: this.ended, resolve: this.#markEnded } = Promise.withResolvers<void>());
    if (keepTail) this.#tail = new Uint8Array();
  }

  /** The last 8 KiB that were read, from the start of a character, if they are kept. */
  get tail(): string | undefined {
    return this.#tail && new TextDecoder().decode(this.#tail).replace(/^\ufffd{1,3}/, "");
  }

  /** Gives the next chunk if it has been read. */
  take(): Step<Uint8Array> {
    const chunk = this.#queue.shift();
    if (!chunk) this.checkWhole();
    if (!chunk && this.#lent) [this.#spare, this.#lent] = [this.#lent, undefined];
    this.#queuedBytes -= chunk?.length ?? 0;
    return chunk ?? (this.#isEnded ? END : WAIT);
  }

  /** Throws if reading failed, so that output is never cut short in silence. */
  checkWhole(): void {
    if (this.#failure) throw this.#failure.error;
  }

  /** Reads one chunk, or the end. */
  fetch(): Promise<void> {
    if (this.#reading) return this.#reading;
    const space = new Uint8Array(this.#spare ?? new ArrayBuffer(READ_BYTES));
    this.#spare = undefined;
    return this.#reading = this.#reader.read(space).then(
      ({ done, value }) => this.#receive(done ? undefined : value),
      (error) => {
        this.#failure = { error };
        this.#receive(undefined);
      },
    );
  }

  /** Reads without being asked, until this many bytes are waiting. */
  readAhead(bytes: number): void {
    this.#aheadBytes = bytes;
    if (!this.#isEnded && this.#queuedBytes < bytes) this.fetch();
  }

  /** Reads everything as it comes, and hands it to `sink`. */
  divert(sink: (chunk: Uint8Array) => void): void {
    this.#sink = sink;
    for (const chunk of this.#queue.splice(0)) sink(chunk);
    this.#queuedBytes = 0;
    this.readAhead(Infinity);
  }

  /** Closes the pipe, whoever still holds its other end. What has been read can still be taken. */
  async close(): Promise<void> {
    if (this.#isEnded) return;
    this.#receive(undefined);
    await this.#reader.cancel().catch(ignore);
  }

  #receive(view: Uint8Array<ArrayBuffer> | undefined): void {
    this.#reading = undefined;
    if (!view || this.#isEnded) {
      this.#isEnded = true;
      return this.#markEnded();
    }
    const lend = this.lending && this.#aheadBytes === 0;
    const chunk = lend || view.length === READ_BYTES ? view : view.slice();
    if (lend) this.#lent = view.buffer;
    else if (chunk !== view) this.#spare = view.buffer;
    if (this.#tail) this.#tail = joinBytes([this.#tail, chunk.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
    if (this.#sink) this.#sink(chunk);
    else {
      this.#queue.push(chunk);
      this.#queuedBytes += chunk.length;
    }
    this.readAhead(this.#aheadBytes);
  }
}
