// Runs a job for as long as its output is being read.

import { offering, shortcutsOf } from "../io/shortcuts.ts";
import { closeAll, Cursor, END, later, type Move, WAIT } from "../shell/cursor.ts";
import { finishesWithin } from "../shell/pace.ts";
import { Child } from "./child.ts";
import { READER_FINISHED } from "./feed.ts";
import { dropJob, type Job, outputName } from "./job.ts";

/** How long a stage whose reader has finished may go on, so that a failure of its own can still come to light. */
const LAST_WORD_MS = 500;
/** A stage that writes this much more is still in full flow, and is stopped without that wait. */
const LAST_WORD_BYTES = 1 << 18;

/** One of a child's two outputs. */
export type Channel = "stdout" | "stderr";

/** An item of a child's output, and where the child wrote it. */
export interface Tagged<T> {
  /** Which output it came from. */
  from: "stdout" | "stderr";
  /** The line, or the chunk of bytes. */
  value: T;
}

/** Turns the bytes of an output into items. */
export type Decode<T> = (bytes: Cursor<Uint8Array>, channel: Channel) => Cursor<T>;

/** A child that starts at the first read. */
class Producer {
  #child?: Child;
  #waits = 0;
  #closing?: Promise<void>;

  constructor(readonly job: Job, readonly stderr: "inherit" | "piped") {}

  get hasStarted(): boolean {
    return this.#child !== undefined || this.#closing !== undefined;
  }

  /** The bytes of one output. */
  bytes(channel: Channel): Cursor<Uint8Array> {
    let lending = false;
    return new Cursor<Uint8Array>({
      pure: true,
      offer: offering({ lend: () => void (lending = true) }),
      next: () => {
        if (this.#closing) throw new TypeError("Cannot read a command that has been cancelled or disposed");
        const child = this.#child ??= new Child(this.job, { stdout: "piped", stderr: this.stderr });
        const flow = child[channel]!;
        flow.lending = lending;
        const step = flow.take();
        if (step === WAIT) return later(this.#attend(flow.fetch()));
        // The end of a stopped child's output may be the middle of a line.
        return step === END && child.isStopping ? this.#judge<Uint8Array>() : step;
      },
    });
  }

  /** Passes on `items`, and then throws unless the child succeeded. */
  judged<T>(items: Cursor<T>, raw?: () => Cursor<Uint8Array> | undefined): Cursor<T> {
    const { signal } = this.job.options;
    const { skipTo, lend } = shortcutsOf(items);
    return new Cursor<T>({
      source: items,
      pure: true,
      offer: offering({ skipTo, lend, raw, name: outputName(this.job, "stdout") }),
      release: (reason) => this.#closing ??= this.#close(reason),
      next: () => {
        // An abort also cuts off the items that have arrived already.
        const aborted = signal?.aborted && this.#child;
        if (aborted) aborted.stop({ kind: "abort", reason: signal.reason });
        const step = aborted ? END : items.take();
        return step === END ? this.#judge<T>() : step;
      },
    });
  }

  #judge<T>(): Move<T> {
    return later<T, void>(this.#attend(this.#child!.verdict()), () => END);
  }

  /** The child keeps the script alive only while somebody waits for it, so a forgotten Shell cannot hang it. */
  async #attend(work: Promise<unknown>): Promise<void> {
    const { process } = this.#child!;
    if (this.#waits++ === 0) process.ref();
    try {
      await work;
    } finally {
      if (--this.#waits === 0 && !this.#closing) process.unref();
    }
  }

  async #close(reason: unknown): Promise<void> {
    const child = this.#child;
    if (!child) return await dropJob(this.job);
    child.process.ref();
    if (reason === READER_FINISHED && await endsByItself(child)) await child.verdict();
    await child.abandon();
  }
}

/** Gives a child its last moments. The pipe stays open, so that any failure is the child's own. */
async function endsByItself(child: Child): Promise<boolean> {
  const { promise: flooding, resolve } = Promise.withResolvers<void>();
  let bytes = 0;
  child.stdout!.divert((chunk) => (bytes += chunk.length) > LAST_WORD_BYTES && resolve());
  await finishesWithin(LAST_WORD_MS, Promise.race([child.exited, flooding]));
  if (child.reaped) await finishesWithin(LAST_WORD_MS, child.done);
  return child.isOver;
}

/** Streams a job's stdout. With `offerRaw`, a reader that wants bytes may take them instead of the decoded items. */
export function streamOutput<T>(job: Job, decode: Decode<T>, offerRaw: boolean = false): Cursor<T> {
  const producer = new Producer(job, "inherit");
  const raw = (): Cursor<Uint8Array> | undefined =>
    producer.hasStarted ? undefined : producer.judged(producer.bytes("stdout"));
  return producer.judged(decode(producer.bytes("stdout"), "stdout"), offerRaw ? raw : undefined);
}

/** Streams a job's stdout and stderr together, each in its own order. */
export function streamBoth<T>(job: Job, decode: Decode<T>): Cursor<Tagged<T>> {
  const producer = new Producer(job, "piped");
  const side = (from: Channel): Side<T> => ({ from, cursor: decode(producer.bytes(from), from), waiting: false });
  return producer.judged(interleave([side("stdout"), side("stderr")]));
}

interface Side<T> {
  from: Channel;
  cursor: Cursor<T>;
  waiting: boolean;
}

function interleave<T>(sides: Side<T>[]): Cursor<Tagged<T>> {
  let open = sides;
  let wake: (() => void) | undefined;
  return new Cursor<Tagged<T>>({
    pure: true,
    release: (reason) => closeAll(sides.map(({ cursor }) => cursor), reason),
    next() {
      for (const side of open) {
        if (side.waiting) continue;
        const value = side.cursor.take();
        if (value === END) open = open.filter((other) => other !== side);
        else if (value !== WAIT) return { from: side.from, value };
        else {
          // A side that has to wait goes to the back, so that neither can starve the other.
          open = [...open.filter((other) => other !== side), side];
          side.waiting = true;
          side.cursor.wait().then(() => {
            side.waiting = false;
            wake?.();
          });
        }
      }
      return open.length === 0 ? END : later(new Promise<void>((resolve) => wake = resolve));
    },
  });
}
