// The script's end of a child's stdout or stderr.

import { concat } from "@std/bytes/concat";
import { longestSecret, maskFrom } from "../../host/mod.ts";
import { END, ignore, presentTurn, sliceIsOver, type Step, turn, WAIT } from "../../shell/mod.ts";
import type { Flow, Tap } from "./flow.ts";
import type { OutputWiring } from "./wiring.ts";

const TAIL_BYTES = 8192;
const READ_BYTES = 1 << 16;
/** How often to ask whether the event loop is due a turn. Reads of a full pipe never wait, and would starve it. */
const READS_PER_CLOCK_READ = 4;

/** The reading end of a child's stdout or stderr. It reads only on demand, so a slow consumer stalls the child. */
export class OutputReader implements Flow {
  /** Resolves when every writer has closed the pipe, or `close` was called. */
  readonly ended: Promise<void>;
  lending = false;
  readonly #reader: ReadableStreamBYOBReader;
  /** The buffer for the next read. A new one for each would double the time that reading takes. */
  #freeBuffer?: ArrayBuffer;
  /** The buffer that the consumer is still using, which serves again once it asks for more. */
  #lent?: ArrayBuffer;
  readonly #markEnded: () => void;
  readonly #onTapError: (error: unknown) => void;
  #taps: readonly Tap[];
  /** Present while the next read must wait, for a tap or for a turn of the event loop. */
  #hold?: Promise<unknown>;
  #queue: Uint8Array[] = [];
  #queuedBytes = 0;
  #aheadBytes = 0;
  #sink?: (chunk: Uint8Array) => void;
  #tail?: Uint8Array;
  #reading?: Promise<void>;
  #reads = 0;
  #isEnded = false;
  #failure?: { error: unknown };

  constructor(stream: ReadableStream<Uint8Array>, wiring: OutputWiring, onTapError: (error: unknown) => void) {
    const { taker, taps = [], keepTail } = wiring;
    this.#taps = taps;
    this.#onTapError = onTapError;
    this.#reader = stream.getReader({ mode: "byob" });
    ({ promise: this.ended, resolve: this.#markEnded } = Promise.withResolvers<void>());
    if (keepTail) this.#tail = new Uint8Array();
    if (taker !== "stream") this.divert(taker ? (chunk) => taker.push(chunk) : ignore);
  }

  /** Whether `ended` has resolved. */
  get hasEnded(): boolean {
    return this.#isEnded;
  }

  /** The last 8 KiB that were read, from the start of a character and without secrets, if they are kept. */
  tail(encoding: string = "utf-8"): string | undefined {
    const bytes = this.#tail;
    if (!bytes) return undefined;
    let cut = Math.max(0, bytes.length - TAIL_BYTES);
    while (encoding === "utf-8" && cut > 0 && (bytes[cut] & 0xc0) === 0x80) cut++;
    const decoder = new TextDecoder(encoding);
    const before = decoder.decode(bytes.subarray(0, cut), { stream: true });
    return maskFrom(before + decoder.decode(bytes.subarray(cut)), before.length);
  }

  take(): Step<Uint8Array> {
    const chunk = this.#queue.shift();
    if (!chunk) this.checkWhole();
    if (!chunk && this.#lent) [this.#freeBuffer, this.#lent] = [this.#lent, undefined];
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
    if (this.#hold) {
      return this.#reading = Promise.race([this.#hold, this.ended]).then(() => {
        this.#reading = this.#hold = undefined;
        return this.#isEnded ? undefined : this.fetch();
      });
    }
    const space = new Uint8Array(this.#freeBuffer ?? new ArrayBuffer(READ_BYTES));
    this.#freeBuffer = undefined;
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

  /** Reads everything as it comes, and hands it to `sink`. With `ignore`, one buffer serves for all. */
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
    await presentTurn();
  }

  #receive(view: Uint8Array<ArrayBuffer> | undefined): void {
    this.#reading = undefined;
    if (!view || this.#isEnded) {
      this.#isEnded = true;
      this.#tell((tap) => tap.end?.());
      this.#taps = [];
      return this.#markEnded();
    }
    const lend = this.lending && this.#aheadBytes === 0;
    const isDropped = this.#sink === ignore;
    const chunk = lend || isDropped || view.length === READ_BYTES ? view : view.slice();
    if (lend) this.#lent = view.buffer;
    else if (isDropped || chunk !== view) this.#freeBuffer = view.buffer;
    if (this.#tail) {
      // The extra bytes let `tail` see the whole of a secret that its cut would split. The sum is an even number, so
      // that UTF-16 text is not cut in the middle of a code unit.
      const kept = TAIL_BYTES + 4 * longestSecret();
      this.#tail = concat([this.#tail, chunk.subarray(-kept)]).subarray(-kept);
    }
    if (++this.#reads % READS_PER_CLOCK_READ === 0 && sliceIsOver()) this.#hold = turn();
    this.#tell((tap) => tap.write(chunk));
    if (this.#sink) this.#sink(chunk);
    else {
      this.#queue.push(chunk);
      this.#queuedBytes += chunk.length;
    }
    this.readAhead(this.#aheadBytes);
  }

  /** Tells every tap of something. One that fails hears nothing more. */
  #tell(news: (tap: Tap) => Promise<void> | void): void {
    for (const tap of this.#taps) {
      const fail = (error: unknown): void => {
        this.#taps = this.#taps.filter((other) => other !== tap);
        this.#onTapError(error);
      };
      try {
        const busy = news(tap);
        if (busy) this.#hold = Promise.all([this.#hold, busy.catch(fail)]);
      } catch (error) {
        fail(error);
      }
    }
  }
}
