// One child's life, from its start until everything that it held has been released.

import { blame, deliverSignals, endingBySignal, tried } from "../host/mod.ts";
import { after, finishesWithin, ignore, pause, supervise } from "../shell/mod.ts";
import { failureOf, type Interruption } from "./failure.ts";
import type { Exit, Input, Job } from "./job.ts";
import { Feeder, Outflow, READER_FINISHED, READER_STOPPED, sharedPipe, stdinPipe } from "./pipes.ts";
import { Family, hasTerminal, letGo, type Live, terminate, watchOver } from "./stop.ts";
import type { Wiring } from "./wiring.ts";

/** Deno has no names for the real-time signals, and fails when it looks up one that has ended a child. */
function exitByUnnamedSignal({ message }: Error): Exit {
  const number = Number(/^Invalid signal: (\d+)/.exec(message)?.[1] ?? 127);
  return { code: 128 + number, signal: `SIG${number}` as Deno.Signal };
}

/** The most that a pipe can hold. Reading it when the child ends keeps a slow consumer from causing a timeout. */
const PIPE_BYTES = 1 << 20;
/** How long the last output of a dead child is waited for, when a descendant may be holding the pipe. */
export const LAST_OUTPUT_MS = 100;
/** How long a child whose input has failed may go on with what came before, such as the reason for the failure. */
const LAST_INPUT_MS = 200;
/** A signal to the whole process group may reach the script a moment after it has ended the child. */
const GROUP_SIGNAL_MS = 20;
/** The exit codes after SIGHUP, SIGINT and SIGTERM. */
const GROUP_SIGNAL_CODES = [129, 130, 143];

/** Why a child is being stopped: an interruption, an error from its input or output, or just that nobody needs it. */
type Cause = Interruption | { kind: "fault"; error: unknown } | { kind: "unwanted"; reason: unknown };

/** A process that has only just started. */
export interface Spawned {
  process: Deno.ChildProcess;
  /** Takes back the screen, if it was lent to the process. */
  returnScreen(): void;
}

/** A running child. */
export class Child implements Live {
  readonly process: Deno.ChildProcess;
  readonly exited: Promise<Exit>;
  readonly killAfterMs: number | undefined;
  readonly inheritsStdio: boolean;
  readonly stdout?: Outflow;
  readonly stderr?: Outflow;
  readonly #end = Promise.withResolvers<void>();
  /** Resolves when the child has ended and all that it held is released. It never rejects. */
  readonly done: Promise<void> = this.#end.promise;
  /** Whether `done` has resolved. */
  isDone = false;
  /** Whether it was told to stop before it had ended, so that its exit says nothing of its work. */
  wasCutShort = false;
  /** Whether the next stage reads its stdout by itself, so that the script must leave that alone. */
  sharesStdout = false;
  family: Family | undefined;
  readonly #feeder?: Feeder;
  readonly #disarm: () => void;
  #exit?: Exit;
  /** Whether the child has ended and closed its outputs, or is being stopped. */
  #isOver = false;
  /** Whether it has been reaped and its outputs closed. */
  #isClosed = false;
  #cause?: Cause;

  /** Takes over a process. The event loop must not have turned since its start. */
  constructor(
    { process, returnScreen }: Spawned,
    readonly job: Job,
    stdin: Input | undefined,
    readonly wiring: Wiring,
  ) {
    const { stdout, stderr } = wiring;
    this.process = process;
    watchOver(this);
    wiring.stdin?.closeReader();
    this.killAfterMs = job.settings.killAfterMs;
    this.inheritsStdio = stdin === "inherit" && stdout.stdio === "inherit";
    const fail = (error: unknown): void => this.stop({ kind: "fault", error });
    if (stdout.stdio === "piped") this.stdout = new Outflow(this.process.stdout, stdout, fail);
    if (stderr.stdio === "piped") this.stderr = new Outflow(this.process.stderr, stderr, fail);
    if (typeof stdin === "object") {
      this.#feeder = new Feeder(stdin, wiring.stdin ? sharedPipe(wiring.stdin) : stdinPipe(this.process), fail);
    }
    this.#disarm = this.#arm();
    const reap = ({ code, signal }: Exit): Exit => {
      this.#exit = { code, signal };
      returnScreen();
      void this.#finish(code);
      return this.#exit;
    };
    this.exited = process.status.then(reap, (error) => reap(exitByUnnamedSignal(error)));
  }

  get reaped(): boolean {
    return this.#exit !== undefined;
  }

  /** Whether the child is being stopped, or has been, so that its output may be incomplete. */
  get isStopping(): boolean {
    return this.#cause !== undefined;
  }

  /** Whether it was stopped by an abort. */
  get wasAborted(): boolean {
    return this.#cause?.kind === "abort";
  }

  /** The end of its stderr, if that is kept. */
  get lastWords(): string | undefined {
    return this.stderr?.tail(this.job.settings.encoding);
  }

  /** Says whether the child keeps the script alive. Deno throws, when all is done, if it has just reaped the child. */
  holdScript(hold: boolean): void {
    tried(() => hold && !this.#isClosed ? this.process.ref() : this.process.unref());
  }

  /** Begins to end the child. The first cause counts. Once the child is over, only an abort or a fault does. */
  stop(cause: Cause): void {
    if (this.#isOver && cause.kind !== "abort" && cause.kind !== "fault") return;
    if (!this.#cause) this.wasCutShort = !this.reaped;
    this.#cause ??= cause;
    queueMicrotask(() => this.#end.resolve(this.#close()));
  }

  /** Ends the child because its output is not needed, which is no failure. Its input is closed with `reason`. */
  leave(reason: unknown): Promise<void> {
    this.stop({ kind: "unwanted", reason });
    this.holdScript(true);
    return this.done;
  }

  /** Ends the child and whatever feeds it, without delay. */
  abandon(): Promise<void> {
    return this.leave(READER_STOPPED);
  }

  /** Waits for the end. Throws if the child timed out or was aborted, or its input or output failed. */
  async outcome(): Promise<Exit> {
    await this.done;
    await endingBySignal();
    const exit = this.#exit!;
    const cause = this.#cause;
    if (cause?.kind === "fault") throw blame(cause.error);
    if (cause && cause.kind !== "unwanted") throw failureOf(this.job, exit, this.lastWords, cause);
    this.stdout?.checkWhole();
    this.stderr?.checkWhole();
    return exit;
  }

  /** Like `outcome`, but also throws unless the child succeeded. */
  async success(): Promise<Exit> {
    const exit = await this.outcome();
    if (!isSuccess(exit, this.job.settings.okCodes)) throw failureOf(this.job, exit, this.lastWords);
    return exit;
  }

  /** Releases all that the child held, once it has finished by itself or is to be stopped. */
  async #close(): Promise<void> {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#disarm();
    const cause = this.#cause;
    await this.#windUp(cause);
    if (this.#feeder) {
      const reason = !cause ? READER_FINISHED : cause.kind === "unwanted" ? cause.reason : READER_STOPPED;
      await this.#feeder.finish(reason).catch((error) => this.#cause = { kind: "fault", error });
    }
    this.wiring.release?.();
    letGo(this);
    this.isDone = true;
  }

  /** The outputs that the script reads, or with `needed` only those whose end it has to wait for. */
  #flows(needed: boolean): Outflow[] {
    return (["stdout", "stderr"] as const).flatMap((channel) => {
      const { taker, taps } = this.wiring[channel];
      return this.sharesStdout || (needed && !taker && !taps?.length) ? [] : this[channel] ?? [];
    });
  }

  /** After the child's exit, waits for the rest of its output, and for a signal that it may have shared with the script. */
  async #finish(code: number): Promise<void> {
    const awaited = this.#flows(true);
    for (const flow of awaited) flow.readAhead(PIPE_BYTES);
    for (const flow of awaited) await flow.ended;
    if (this.#cause) return;
    const seemsSignalled = GROUP_SIGNAL_CODES.includes(code);
    if (seemsSignalled) await pause(GROUP_SIGNAL_MS);
    if (seemsSignalled || hasTerminal(this)) await deliverSignals();
    this.#end.resolve(this.#close());
  }

  /** Ends the child if there is a cause for that, and closes its outputs. */
  async #windUp(cause: Cause | undefined): Promise<void> {
    const { wiring } = this;
    const flows = this.#flows(false);
    const awaited = this.#flows(true);
    // A child that tidies up when told to stop must not block on a full pipe, or die of a closed one.
    const discarding = cause?.kind === "unwanted" || cause?.kind === "abort";
    for (const flow of awaited) {
      if (discarding) flow.divert(ignore);
      else flow.readAhead(PIPE_BYTES);
    }
    if (cause?.kind === "fault" && this.#feeder?.failedMidway) await finishesWithin(LAST_INPUT_MS, this.exited);
    if (cause) await terminate(this, this.family = new Family([this]));
    const mayBeOpen = flows.length > (cause ? 0 : awaited.length);
    const wantsRest = !discarding || wiring.stdout.taps?.length || wiring.stderr.taps?.length;
    if (mayBeOpen && wantsRest && !flows.every((flow) => flow.hasEnded)) {
      await finishesWithin(LAST_OUTPUT_MS, Promise.all(flows.map((flow) => flow.ended)));
    }
    for (const flow of this.sharesStdout ? [this.stdout!] : flows) await flow.close();
    this.#isClosed = true;
    // On Deno 2.8 a read outlasts the closing of its pipe, for as long as a descendant holds the other end.
    if (mayBeOpen || this.sharesStdout) this.holdScript(false);
  }

  /** Starts the timeout and listens for an abort. Returns the function that undoes both. */
  #arm(): () => void {
    const { signal, timeoutMs } = this.job.settings;
    const cancelTimer = timeoutMs === undefined ? ignore : after(timeoutMs, () => this.stop({ kind: "timeout" }));
    const onAbort = (): void => this.stop({ kind: "abort", reason: signal!.reason });
    signal?.addEventListener("abort", onAbort);
    if (signal?.aborted) onAbort();
    return () => {
      cancelTimer();
      signal?.removeEventListener("abort", onAbort);
    };
  }
}

/**
 * Waits for work that ends with a child, and aborts that child if the calling task is interrupted meanwhile. The child
 * may still be on its way, since a task interrupts only what has announced itself by then.
 */
export function abortOnInterrupt<T>(launched: Child | Promise<Child | undefined>, work: Promise<T>): Promise<T> {
  let child: Child | undefined;
  const known = Promise.resolve(launched).then((started) => child = started, ignore);
  const release = supervise((reason) => known.then(() => child?.stop({ kind: "abort", reason })));
  return release ? work.finally(() => release(!child?.wasAborted)) : work;
}

/** Whether an exit counts as success. */
export function isSuccess({ code, signal }: Exit, okCodes?: readonly number[]): boolean {
  return signal === null && (code === 0 || okCodes?.includes(code) === true);
}
