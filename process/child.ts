// One child's life, from its start until everything that it held has been released.

import { endingBySignal } from "../host/cleanup.ts";
import { ignore } from "../shell/cursor.ts";
import { after, finishesWithin, pause } from "../shell/pace.ts";
import { failureOf, type Interruption } from "./failure.ts";
import { Family } from "./family.ts";
import { Feeder, READER_FINISHED, stdinPipe } from "./feed.ts";
import type { Exit, Job } from "./job.ts";
import { Outflow } from "./outflow.ts";
import { exitOf, spawn, type Wiring } from "./spawn.ts";
import { type Live, terminate, watchOver } from "./stop.ts";

/** The most that a pipe can hold. Reading it when the child ends keeps a slow consumer from causing a timeout. */
const PIPE_BYTES = 1 << 20;
/** How long the last output of a dead child is waited for, when a descendant may be holding the pipe. */
const LAST_OUTPUT_MS = 100;
/** A signal to the whole process group may reach the script a moment after it has killed the child. */
const GROUP_SIGNAL_MS = 20;

/** Why a child is being stopped: an interruption, an error from its input, or just that nobody needs it. */
type Cause = Interruption | { kind: "input"; error: unknown } | { kind: "unwanted" };

/** A running child. */
export class Child implements Live {
  readonly process: Deno.ChildProcess;
  readonly exited: Promise<Exit>;
  readonly killAfterMs: number | undefined;
  readonly stdout?: Outflow;
  readonly stderr?: Outflow;
  /** Resolves when the child has ended and all that it held is released. It never rejects. */
  readonly done: Promise<void>;
  reaped = false;
  /** Whether the child has ended and closed its outputs, or is being stopped. */
  isOver = false;
  family: Family | undefined;
  readonly #job: Job;
  readonly #feeder?: Feeder;
  readonly #stopRequest = Promise.withResolvers<void>();
  #cause?: Cause;

  /** `wanted` says which outputs the caller will read. Stderr is also piped if the job logs or silences it. */
  constructor(job: Job, wanted: Wiring) {
    const { signal, quiet, killAfterMs } = job.options;
    const { errorLog } = this.#job = job;
    if (signal?.aborted) throw failureOf(job, undefined, undefined, { kind: "abort", reason: signal.reason });
    const stderr = errorLog || quiet ? "piped" : wanted.stderr;
    const watch = watchOver();
    try {
      this.process = spawn(job, { stdout: wanted.stdout, stderr });
    } catch (error) {
      watch.release();
      throw error;
    }
    watch.add(this);
    this.killAfterMs = killAfterMs;
    this.exited = exitOf(this.process).finally(() => this.reaped = true);
    if (wanted.stdout === "piped") this.stdout = new Outflow(this.process.stdout, { keepTail: false });
    if (stderr === "piped") this.stderr = new Outflow(this.process.stderr, { keepTail: true });
    if (wanted.stderr !== "piped") this.stderr?.divert((chunk) => errorLog?.push(chunk));
    if (typeof job.stdin === "object") {
      this.#feeder = new Feeder(job.stdin, stdinPipe(this.process), (error) => this.stop({ kind: "input", error }));
    }
    const awaited = [this.stdout, errorLog || wanted.stderr === "piped" ? this.stderr : undefined];
    this.done = this.#live(awaited.filter((flow) => flow !== undefined)).finally(watch.release);
  }

  /** Whether the child is being stopped, or has been, so that its output may be incomplete. */
  get isStopping(): boolean {
    return this.#cause !== undefined;
  }

  /** Whether an abort is the reason for that. */
  get wasAborted(): boolean {
    return this.#cause?.kind === "abort";
  }

  /** Begins to end the child. The first cause counts. Once the child is over, only an abort does. */
  stop(cause: Cause): void {
    if (this.isOver && cause.kind !== "abort") return;
    this.#cause ??= cause;
    this.#stopRequest.resolve();
  }

  /** Ends the child because its output is not needed, which is no failure. */
  abandon(): Promise<void> {
    this.stop({ kind: "unwanted" });
    this.process.ref();
    return this.done;
  }

  /** Waits for the end. Throws if the child timed out or was aborted, or its input failed. */
  async outcome(): Promise<Exit> {
    await this.done;
    await endingBySignal();
    const exit = await this.exited;
    const cause = this.#cause;
    if (cause?.kind === "input") throw cause.error;
    if (cause && cause.kind !== "unwanted") throw failureOf(this.#job, exit, this.stderr?.tail, cause);
    return exit;
  }

  /** Like `outcome`, but also throws unless the child succeeded. */
  async verdict(): Promise<Exit> {
    const exit = await this.outcome();
    if (exit.signal === null && (exit.code === 0 || this.#job.options.okCodes?.includes(exit.code))) return exit;
    throw failureOf(this.#job, exit, this.stderr?.tail);
  }

  async #live(awaited: Outflow[]): Promise<void> {
    const flows = [this.stdout, this.stderr].filter((flow) => flow !== undefined);
    const disarm = this.#arm();
    const finished = this.exited.then(async ({ signal }) => {
      for (const flow of awaited) flow.readAhead(PIPE_BYTES);
      for (const flow of awaited) await flow.ended;
      if (!this.#cause && (signal === "SIGINT" || signal === "SIGTERM")) await pause(GROUP_SIGNAL_MS);
    });
    await Promise.race([finished, this.#stopRequest.promise]);
    this.isOver = true;
    disarm();
    // A child that tidies up when told to stop must not block on a full pipe, or die of a closed one.
    const discarding = this.#cause?.kind === "unwanted" || this.#cause?.kind === "abort";
    for (const flow of awaited) {
      if (discarding) flow.divert(ignore);
      else flow.readAhead(PIPE_BYTES);
    }
    if (this.#cause) await terminate(this, this.family = new Family([this]));
    const mayBeOpen = flows.length > (this.#cause ? 0 : awaited.length);
    if (mayBeOpen && !discarding) {
      await finishesWithin(LAST_OUTPUT_MS, Promise.all(flows.map((flow) => flow.ended)));
    }
    for (const flow of flows) await flow.close();
    await this.#feeder?.finish(this.#cause ? undefined : READER_FINISHED).catch((error) => {
      this.#cause = { kind: "input", error };
    });
  }

  /** Starts the timeout and listens for an abort. Returns the function that undoes both. */
  #arm(): () => void {
    const { signal, timeoutMs } = this.#job.options;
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
