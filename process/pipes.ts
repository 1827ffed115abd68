// The script's ends of a child's pipes: what feeds its stdin, and what reads its outputs.

import { concat } from "@std/bytes/concat";
import type { OpenPipe } from "../disk/mod.ts";
import { longestSecret, maskFrom } from "../host/mod.ts";
import { borrowFrom } from "../io/chunks.ts";
import { type Cursor, END, ignore, presentTurn, sliceIsOver, type Step, turn, WAIT } from "../shell/mod.ts";
import type { Flow, Outlet, Tap } from "./wiring.ts";

/** The reason with which a source is closed when the child that it feeds has ended of its own accord. */
export const READER_FINISHED: Error = new Error("The command that was reading this has finished");
/** The reason when that child was stopped, after which nothing that the source does matters. */
export const READER_STOPPED: Error = new Error("The command that was reading this has been stopped");

/** Copies a source to a child's stdin. */
export class Feeder {
  /** Whether the source has thrown after the child may have got some of it. */
  failedMidway = false;
  readonly #source: Cursor<Uint8Array>;
  readonly #pipe: StdinPipe;
  #finished = false;
  #hasFed = false;

  /** If the source throws, `onError` hears of it and the pipe stays open, so that the child sees no clean end. */
  constructor(source: Cursor<Uint8Array>, pipe: StdinPipe, onError: (error: unknown) => void) {
    this.#source = source;
    this.#pipe = pipe;
    borrowFrom(source);
    this.#copy().catch((error) => {
      if (this.#finished) return;
      this.failedMidway = this.#hasFed || pipe.isShared === true;
      onError(error);
    });
  }

  async #copy(): Promise<void> {
    while (!this.#finished) {
      const chunk = this.#source.take();
      if (chunk === END) return this.#pipe.close();
      if (chunk === WAIT) await this.#source.wait();
      // A child need not read its input. Whether it did its job is for its exit code to say.
      else if (await this.#pipe.write(chunk).catch(() => END) === END) return;
      else this.#hasFed = true;
    }
  }

  /** Stops copying, and releases the source and the pipe. Only with `READER_FINISHED` can the source still fail. */
  async finish(reason: unknown): Promise<void> {
    this.#finished = true;
    this.#pipe.close();
    const closing = this.#source.close(reason);
    await (reason === READER_FINISHED ? closing : closing.catch(ignore));
  }
}

// A write to a child's stdin stays pending while a descendant holds the pipe without reading. Through the public
// stream nothing can call that write off, and it keeps the script from exiting. Deno's own operations can, so they are
// used where they are found.

/** The writing end of a child's stdin. */
interface StdinPipe {
  /** Whether the stage before writes to it by itself. */
  readonly isShared?: boolean;
  write(chunk: Uint8Array): Promise<void>;
  /** Closes the pipe, without waiting for a pending write. */
  close(): void;
}

/** Stands for a pipe that the stage before writes to by itself. */
export function sharedPipe(pipe: OpenPipe): StdinPipe {
  return {
    isShared: true,
    write: () => Promise.reject(new Error("The script does not write here")),
    close: pipe.closeWriter,
  };
}

interface Core {
  writeAll(rid: number, chunk: Uint8Array): Promise<void>;
  unrefOpPromise(operation: Promise<unknown>): void;
  tryClose(rid: number): void;
  resources(): Record<number, string>;
}

/** The resource id of a new child's stdin. Where the child does not tell it, it is the latest of its kind. */
function stdinIdOf(child: Deno.ChildProcess, core: Partial<Core> | undefined): unknown {
  const key = Object.getOwnPropertySymbols(child).find(({ description }) => description === "[[stdinRid]]");
  if (key) return Reflect.get(child, key);
  const latest = Object.entries(core?.resources?.() ?? {}).findLast(([, kind]) => kind === "childStdin");
  return latest && Number(latest[0]);
}

/** Takes over the stdin of the child that was started last. */
export function stdinPipe(child: Deno.ChildProcess): StdinPipe {
  const core: Partial<Core> | undefined = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.core;
  const rid = stdinIdOf(child, core);
  if (typeof rid !== "number" || !core?.writeAll || !core.unrefOpPromise || !core.tryClose) {
    const writer = child.stdin.getWriter();
    return { write: (chunk) => writer.write(chunk), close: () => void writer.close().catch(ignore) };
  }
  const { writeAll, unrefOpPromise, tryClose } = core;
  return {
    write(chunk): Promise<void> {
      const writing = writeAll(rid, chunk);
      unrefOpPromise(writing);
      return writing;
    },
    close: () => tryClose(rid),
  };
}

const TAIL_BYTES = 8192;
const READ_BYTES = 1 << 16;
/** While a pipe stays full, its reads never wait, and so would starve timers, signals and the other pipe. */
const READS_PER_CLOCK_READ = 4;

/** The reading end of a child's stdout or stderr. It reads only on demand, so a slow consumer stalls the child. */
export class Outflow implements Flow {
  /** Resolves when every writer has closed the pipe, or `close` was called. */
  readonly ended: Promise<void>;
  lending = false;
  readonly #reader: ReadableStreamBYOBReader;
  /** The buffer for the next read. A new one for each would double the time that reading takes. */
  #spare?: ArrayBuffer;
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

  constructor(stream: ReadableStream<Uint8Array>, outlet: Outlet, onTapError: (error: unknown) => void) {
    const { taker, taps = [], keepTail } = outlet;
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
    if (this.#hold) {
      return this.#reading = Promise.race([this.#hold, this.ended]).then(() => {
        this.#reading = this.#hold = undefined;
        return this.#isEnded ? undefined : this.fetch();
      });
    }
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
    const passing = this.#sink === ignore;
    const chunk = lend || passing || view.length === READ_BYTES ? view : view.slice();
    if (lend) this.#lent = view.buffer;
    else if (passing || chunk !== view) this.#spare = view.buffer;
    if (this.#tail) {
      // It is even, for the sake of UTF-16.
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
