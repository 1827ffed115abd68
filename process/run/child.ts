// One child's life, from its start until everything that it held has been released.

import { blame, deliverSignals, endingBySignal, TooLargeToHold } from "../../host/mod.ts";
import { after, finishesWithin, ignore, pause } from "../../shell/mod.ts";
import type { Input } from "../command/call.ts";
import type { Exit } from "../command/results.ts";
import type { Job } from "../plan/plan.ts";
import { Feeder, READER_FINISHED, READER_STOPPED } from "../stdio/feeder.ts";
import { OutputReader } from "../stdio/output_reader.ts";
import { sharedPipe } from "../stdio/stdin_pipe.ts";
import type { Wiring } from "../stdio/wiring.ts";
import { hasTerminal } from "../stop/ctrl_c.ts";
import { trackChild, untrackChild } from "../stop/live_children.ts";
import { ProcessTree } from "../stop/process_tree.ts";
import type { Stoppable } from "../stop/stoppable.ts";
import { terminate } from "../stop/terminate.ts";
import { noteBrokenPipe } from "./closed_stdout.ts";
import { failureOf, type Interruption, isSuccess } from "./failure.ts";
import type { Process } from "./process.ts";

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

/**
 * Why a child is being stopped: an interruption, an error from its input or output, that it has sent more to a file than
 * a dry run can hold, or just that nobody needs it.
 */
type Cause = Interruption | { kind: "overflow" } | { kind: "fault"; error: unknown } | {
  kind: "unwanted";
  reason: unknown;
};

/** A running child. */
export class Child implements Stoppable {
  readonly process: Process;
  readonly exited: Promise<Exit>;
  readonly killAfterMs: number | undefined;
  readonly inheritsStdio: boolean;
  readonly stdout?: OutputReader;
  readonly stderr?: OutputReader;
  readonly #end = Promise.withResolvers<void>();
  /** Resolves when the child has ended and all that it held is released. It never rejects. */
  readonly done: Promise<void> = this.#end.promise;
  /** Whether `done` has resolved. */
  isDone = false;
  /** Whether it was stopped while it still ran, so that its exit code does not mean that it failed. */
  wasCutShort = false;
  /** Whether the next stage reads its stdout by itself, so that the script must leave that alone. */
  sharesStdout = false;
  tree: ProcessTree | undefined;
  readonly #feeder?: Feeder;
  readonly #stopWatching: () => void;
  #exit?: Exit;
  /** Whether the child has ended and closed its outputs, or is being stopped. */
  #isOver = false;
  /** Whether it has been reaped and its outputs closed. */
  #isClosed = false;
  #cause?: Cause;

  /** Takes over a process that has only just started, before any signal or exit can have been reported. */
  constructor(
    process: Process,
    readonly job: Job,
    stdin: Input | undefined,
    readonly wiring: Wiring,
  ) {
    const { stdout, stderr } = wiring;
    this.process = process;
    if (process.isReal) trackChild(this);
    wiring.stdin?.closeReader();
    this.killAfterMs = job.settings.killAfterMs;
    this.inheritsStdio = process.isReal && stdin === "inherit" && stdout.stdio === "inherit";
    const fail = (error: unknown): void => this.stop({ kind: "fault", error });
    void process.fault?.then(fail);
    const failToWrite = (error: unknown): void => {
      if (!(error instanceof TooLargeToHold)) fail(error);
      else if (!stdout.taker) this.stop({ kind: "overflow" });
    };
    if (stdout.stdio === "piped") this.stdout = new OutputReader(process.takeOutput("stdout"), stdout, failToWrite);
    if (stderr.stdio === "piped") this.stderr = new OutputReader(process.takeOutput("stderr"), stderr, failToWrite);
    if (typeof stdin === "object") {
      this.#feeder = new Feeder(stdin, wiring.stdin ? sharedPipe(wiring.stdin) : process.takeStdin(), fail);
    }
    this.#stopWatching = this.#watchTimeoutAndAbort();
    this.exited = process.exited.then((exit) => {
      this.#exit = exit;
      void this.#finish(exit.code);
      return exit;
    });
  }

  /** Whether the process has ended, and its exit is known. */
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
  get stderrTail(): string | undefined {
    return this.stderr?.tail(this.job.settings.encoding);
  }

  /** Says whether the child keeps the script alive. */
  holdScript(hold: boolean): void {
    this.process.holdScript(hold && !this.#isClosed);
  }

  /** Begins to end the child. The first cause counts. If it has ended already, only an abort or a fault does. */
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
    if (cause?.kind === "overflow") return { code: 0, signal: null };
    if (cause && cause.kind !== "unwanted") throw failureOf(this.job, exit, this.stderrTail, cause);
    this.stdout?.checkWhole();
    this.stderr?.checkWhole();
    return exit;
  }

  /** Like `outcome`, but also throws unless the child succeeded. */
  async success(): Promise<Exit> {
    const exit = await this.outcome();
    if (isSuccess(exit, this.job.settings.okCodes)) return exit;
    const error = failureOf(this.job, exit, this.stderrTail);
    noteBrokenPipe(error, this.wiring);
    throw error;
  }

  /** Releases all that the child held, once it has finished by itself or is to be stopped. */
  async #close(): Promise<void> {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#stopWatching();
    const cause = this.#cause;
    await this.#endAndCloseOutputs(cause);
    if (this.#feeder) {
      const reason = !cause ? READER_FINISHED : cause.kind === "unwanted" ? cause.reason : READER_STOPPED;
      await this.#feeder.finish(reason).catch((error) => this.#cause = { kind: "fault", error });
    }
    this.wiring.release?.();
    untrackChild(this);
    this.isDone = true;
  }

  /** The outputs that the script reads, or with `needed` only those whose end it has to wait for. */
  #flows(needed: boolean): OutputReader[] {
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
    const seemsSignalled = this.process.isReal && GROUP_SIGNAL_CODES.includes(code);
    if (seemsSignalled) await pause(GROUP_SIGNAL_MS);
    if (seemsSignalled || hasTerminal(this)) await deliverSignals();
    this.#end.resolve(this.#close());
  }

  /** Ends the child if there is a cause for that, and closes its outputs. */
  async #endAndCloseOutputs(cause: Cause | undefined): Promise<void> {
    const { wiring } = this;
    const flows = this.#flows(false);
    const awaited = this.#flows(true);
    // A child that tidies up when told to stop must not block on a full pipe, or die of a closed one.
    const discarding = cause?.kind === "unwanted" || cause?.kind === "abort" || cause?.kind === "overflow";
    for (const flow of awaited) {
      if (discarding) flow.divert(ignore);
      else flow.readAhead(PIPE_BYTES);
    }
    if (cause?.kind === "fault" && this.#feeder?.failedMidway) await finishesWithin(LAST_INPUT_MS, this.exited);
    if (cause) await this.#terminate();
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

  #terminate(): Promise<unknown> {
    if (this.process.isReal) return terminate(this, this.tree = new ProcessTree([this]));
    this.process.kill("SIGTERM");
    return this.exited;
  }

  /** Starts the timeout and listens for an abort. Returns the function that undoes both. */
  #watchTimeoutAndAbort(): () => void {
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
