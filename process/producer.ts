// Runs a child for as long as its output is being read.

import { expectPipe, type OpenPipe } from "../disk/mod.ts";
import { offering, type Shortcuts, shortcutsOf } from "../io/chunks.ts";
import { after, Cursor, END, finishesWithin, ignore, later, lightTimer, type Move, WAIT } from "../shell/mod.ts";
import { abortOnInterrupt, Child } from "./child.ts";
import { dropInput, type Input } from "./job.ts";
import { READER_FINISHED } from "./pipes.ts";
import type { Channel, Flow } from "./wiring.ts";

// A child keeps the script alive only while somebody waits for it, so that a forgotten Shell cannot hang the script.

/** After this many waits the output counts as flowing, and the script is let go only once that has paused. */
const FLOWING_WAITS = 32;
const PAUSE_MS = 100;

/**
 * Counts the waits for one child. Letting go after each chunk would have V8 optimise Deno's `ref` and `unref`, and do so
 * again when the child ends. Deno 2.9 crashes if the script exits during that.
 */
class Attendance {
  readonly #hold: (isHeld: boolean) => void;
  #waiting = 0;
  #waits = 0;
  #isHeld = false;
  #isOver = false;
  #cancelLook?: () => void;

  constructor(hold: (isHeld: boolean) => void) {
    this.#hold = hold;
  }

  /** Holds the script until the work is done. */
  async during(work: Promise<unknown>): Promise<void> {
    this.#waiting++;
    if (!this.#isHeld) this.#hold(this.#isHeld = true);
    try {
      await work;
    } finally {
      this.#waiting--;
      if (++this.#waits < FLOWING_WAITS) this.#letGoIfIdle();
      else if (!this.#isOver) this.#cancelLook ??= after(PAUSE_MS, () => this.#letGoIfIdle());
    }
  }

  /** Leaves the hold to the caller from now on. */
  end(): void {
    this.#isOver = true;
    this.#cancelLook?.();
  }

  #letGoIfIdle(): void {
    this.#cancelLook = undefined;
    if (this.#waiting === 0 && !this.#isOver) this.#hold(this.#isHeld = false);
  }
}

/** How long a stage whose reader has finished may go on, so that a failure of its own can still come to light. */
const LAST_WORD_MS = 500;
/** A stage that writes this much more is still in full flow. Unless it has a `lingerMs`, it is stopped at once. */
const LAST_WORD_BYTES = 1 << 20;
/** The exit code of a program that SIGPIPE has killed, and of a shell that ran it. */
const BROKEN_PIPE_CODE = 141;

/** A child that starts at the first read. */
export class Producer {
  readonly #start: () => Child | Promise<Child>;
  readonly #stdin: Input | undefined;
  readonly #attendance = new Attendance((isHeld) => this.#child!.holdScript(isHeld));
  #starting?: Promise<unknown>;
  #child?: Child;
  #closing?: Promise<void>;

  /** `start` takes over `stdin`. */
  constructor(start: () => Child | Promise<Child>, stdin: Input | undefined) {
    this.#start = start;
    this.#stdin = stdin;
  }

  get hasStarted(): boolean {
    return (this.#child ?? this.#starting ?? this.#closing) !== undefined;
  }

  /** Starts the child now, and gives its stdout for the next stage to read, if it can. `bytes` then gives only the end. */
  share(): OpenPipe | undefined {
    const open = expectPipe();
    this.#begin();
    const pipe = this.#child && open();
    if (pipe) this.#child!.sharesStdout = true;
    return pipe;
  }

  /** The bytes of one output. */
  bytes(channel: Channel): Cursor<Uint8Array> {
    let lending = false;
    let flow: Flow | undefined;
    return new Cursor<Uint8Array>({
      pure: true,
      offer: offering({ lend: () => void (lending = true) }),
      next: () => {
        if (this.#closing) throw new TypeError("Cannot read a command that has been cancelled or disposed");
        if (!this.hasStarted) this.#begin();
        const child = this.#child;
        if (!child) return later(this.#starting!);
        if (child.sharesStdout) {
          // The next stage keeps the script alive, if anybody waits for that.
          child.holdScript(false);
          return later<Uint8Array, void>(child.done, () => END);
        }
        flow ??= channel === "stdout" && child.wiring.tributary?.join(child.stdout!, child.done) || child[channel]!;
        flow.lending = lending;
        const step = flow.take();
        if (step === WAIT) return later(this.#attendance.during(flow.fetch()));
        // The end of a stopped child's output may be the middle of a line.
        return step === END && child.isStopping ? this.#judge<Uint8Array>() : step;
      },
    });
  }

  /** Passes on `items`, and then throws unless the child succeeded. */
  judged<T>(items: Cursor<T>, shortcuts?: Shortcuts): Cursor<T> {
    return new Cursor<T>({
      source: items,
      pure: true,
      offer: offering({ ...shortcutsOf(items), ...shortcuts }),
      release: (reason) => this.#closing ??= this.#close(reason),
      next: () => {
        // An abort also cuts off the items that have arrived already.
        const signal = this.#child?.job.settings.signal;
        if (signal?.aborted) this.#child!.stop({ kind: "abort", reason: signal.reason });
        const step = signal?.aborted ? END : items.take();
        return step === END ? this.#judge<T>() : step;
      },
    });
  }

  #begin(): void {
    const started = this.#start();
    if (started instanceof Child) this.#child = started;
    else this.#starting = started.then((child) => this.#child = child);
  }

  #judge<T>(): Move<T> {
    const child = this.#child!;
    child.wiring.tributary?.dismiss();
    return later<T, void>(this.#attendance.during(child.success()), () => END);
  }

  async #close(reason: unknown): Promise<void> {
    this.#attendance.end();
    if (!this.hasStarted) return await dropInput({ stdin: this.#stdin });
    if (!this.#child) await (reason === READER_FINISHED ? this.#starting : this.#starting!.catch(ignore));
    const child = this.#child;
    if (!child) return;
    child.holdScript(true);
    child.wiring.tributary?.dismiss();
    // Its reader has gone, and it must not block on a full pipe as it tidies up.
    if (child.sharesStdout && reason !== READER_FINISHED) child.stdout!.divert(ignore);
    if (child.job.settings.lingerMs === undefined) {
      await (reason === READER_FINISHED ? linger(child, reason) : child.leave(reason));
    } else if (reason === READER_FINISHED || reason === undefined) await abortOnInterrupt(child, linger(child, reason));
    else await child.leave(reason);
  }
}

/** Gives a child whose reader has finished its last moments, and throws any failure that this did not cause. */
async function linger(child: Child, reason: unknown): Promise<void> {
  const { lingerMs } = child.job.settings;
  if (child.wiring.stderr.taker === "stream") child.stderr!.divert(ignore);
  if (lingerMs === Infinity) {
    await child.stdout!.close();
    const { code } = await child.outcome();
    if (code !== BROKEN_PIPE_CODE) await child.success();
    return;
  }
  // The pipe stays open, so that any failure is the child's own.
  const { promise: flooding, resolve } = Promise.withResolvers<void>();
  let bytes = 0;
  child.stdout!.divert(
    lingerMs !== undefined ? ignore : (chunk) => (bytes += chunk.length) > LAST_WORD_BYTES && resolve(),
  );
  if (!child.reaped) await finishesWithin(lingerMs ?? LAST_WORD_MS, Promise.race([child.exited, flooding]), lightTimer);
  if (child.reaped && !child.isDone) await finishesWithin(LAST_WORD_MS, child.done, lightTimer);
  // The stages before it get their last moments in turn.
  await child.leave(reason);
  await (child.wasCutShort ? child.outcome() : child.success());
}
