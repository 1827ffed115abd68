// One child's life, from its start until everything that it held has been released.

import {
  deliverSignals,
  endingBySignal,
  failure,
  gatedCommand,
  hasSeparator,
  isAbsolute,
  isGranted,
  join,
  lendScreen,
  quote,
  tried,
  visibleStatus,
} from "../host/mod.ts";
import { after, finishesWithin, ignore, pause, supervise } from "../shell/mod.ts";
import { failureOf, type Interruption } from "./failure.ts";
import { briefly, canonical, type Exit, type Input, type Job, presentFolder } from "./job.ts";
import { PATH_DELIMITER } from "./options.ts";
import { Feeder, Outflow, READER_FINISHED, READER_STOPPED, sharedPipe, stdinPipe } from "./pipes.ts";
import { Family, hasTerminal, letGo, type Live, terminate, watchOver } from "./stop.ts";
import type { Outlet, Wiring } from "./wiring.ts";

/** Until the script leaves it, the `PWD` that it was given is right, and may spell a way through links. */
const FIRST_FOLDER = presentFolder();

/** The child's working directory, without `.` or `..`. */
export function folderOf({ cwd, here }: Job): string | undefined {
  // Deno would take `link/..` for `.`.
  return cwd ? canonical(cwd.path, cwd.path.includes("/..")) : here;
}

/** The child's `PATH`, if it is not the script's. Deno would look in a relative entry from the script's own folder. */
export function searchPathOf(job: Job, folder: string | undefined): string | undefined {
  const { extraPath = [], clearEnv } = job.settings;
  const given = job.env.get("PATH");
  const isExtended = extraPath.length > 0;
  if (!isExtended && (folder === job.here || hasSeparator(job.command))) return given;
  const inherits = !job.env.has("PATH") && (isExtended || (!clearEnv && isGranted({ name: "env", variable: "PATH" })));
  const base = inherits ? Deno.env.get("PATH") : given;
  const entries = [...extraPath, ...base ? base.split(PATH_DELIMITER) : []];
  const isRelative = (entry: string): boolean => !isAbsolute(entry) && !entry.startsWith("~");
  if (!isExtended && !entries.some(isRelative)) return given;
  if (folder === undefined || folder.includes(PATH_DELIMITER)) {
    if (folder === job.here || !extraPath.some(isRelative)) return entries.join(PATH_DELIMITER);
    throw failure(`run ${briefly(job)}`, `its extraPath starts at ${quote(folder!)}, which PATH cannot hold`);
  }
  return entries.map((entry) => isRelative(entry) ? join(folder, entry) : entry).join(PATH_DELIMITER);
}

type Stdio = Outlet["stdio"];

/** Starts the child of a job, or throws Deno's own error. */
function spawn(job: Job, stdin: Stdio, stdout: Stdio, stderr: Stdio): Deno.ChildProcess {
  const { clearEnv = false, harmless = false } = job.settings;
  const cwd = folderOf(job);
  const env: Record<string, string> = {};
  if (cwd !== undefined && cwd !== FIRST_FOLDER && !clearEnv && !job.env.has("PWD")) env.PWD = cwd;
  const searchPath = searchPathOf(job, cwd);
  const hidden: [string, string][] = [];
  try {
    for (const [name, value] of job.env) {
      if (value !== undefined) env[name] = value;
      else if (!clearEnv && Deno.env.has(name)) {
        // Deno cannot leave out one variable, and copying all the others would need access to all of them.
        hidden.push([name, Deno.env.get(name)!]);
        Deno.env.delete(name);
      }
    }
    if (searchPath !== undefined) env.PATH = searchPath;
    const options = { args: job.args, cwd, env, clearEnv, stdin, stdout, stderr } as Deno.CommandOptions;
    return gatedCommand(job.command, options, harmless).spawn();
  } finally {
    for (const [name, value] of hidden) Deno.env.set(name, value);
  }
}

/** Whether a job's program and folder are there, as far as that can be told without starting it. It needs to read them. */
export function seemsStartable(job: Job): boolean {
  try {
    // Deno looks for both, and only then finds that no program can start with a NUL in an argument.
    spawn({ ...job, args: ["\0"] }, "null", "null", "null");
  } catch (error) {
    if (!/nul byte/.test((error as Error).message)) return false;
  }
  if (!hasSeparator(job.command)) return true;
  const status = visibleStatus(isAbsolute(job.command) ? job.command : join(folderOf(job) ?? "", job.command));
  return status !== undefined && status.isFile && (status.mode! & 0o111) !== 0;
}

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

/** A running child. */
export class Child implements Live {
  readonly process: Deno.ChildProcess;
  readonly exited: Promise<Exit>;
  readonly killAfterMs: number | undefined;
  readonly inheritsStdio: boolean;
  readonly stdout?: Outflow;
  readonly stderr?: Outflow;
  /** Resolves when the child has ended and all that it held is released. It never rejects. */
  readonly done: Promise<void>;
  /** Whether `done` has resolved. */
  isDone = false;
  /** Whether it was told to stop before it had ended, so that its exit says nothing of its work. */
  wasCutShort = false;
  /** Whether the next stage reads its stdout by itself, so that the script must leave that alone. */
  sharesStdout = false;
  family: Family | undefined;
  readonly #feeder?: Feeder;
  /** Resolves when the child has finished by itself, or is to be stopped. */
  readonly #over = Promise.withResolvers<void>();
  #exit?: Exit;
  /** Whether the child has ended and closed its outputs, or is being stopped. */
  #isOver = false;
  /** Whether it has been reaped and its outputs closed. */
  #isClosed = false;
  #cause?: Cause;

  /** Without `stdin`, it gets an empty one. */
  constructor(readonly job: Job, stdin: Input | undefined, readonly wiring: Wiring) {
    const { stdout, stderr } = wiring;
    watchOver(this);
    const returnScreen = stdout.onScreen || stderr.onScreen ? lendScreen() : ignore;
    try {
      const input = typeof stdin === "object" ? wiring.stdin?.reader ?? "piped" : stdin ?? "null";
      this.process = spawn(job, input, stdout.stdio, stderr.stdio);
    } catch (error) {
      returnScreen();
      letGo(this);
      throw error;
    }
    wiring.stdin?.closeReader();
    this.killAfterMs = job.settings.killAfterMs;
    this.inheritsStdio = stdin === "inherit" && stdout.stdio === "inherit";
    const reap = (status: Exit): Exit => {
      // To V8 each status has a shape of its own, which makes reading it with a dot slow.
      this.#exit = { code: Reflect.get(status, "code"), signal: Reflect.get(status, "signal") };
      returnScreen();
      void this.#finish(this.#exit.code);
      return this.#exit;
    };
    this.exited = this.process.status.then(reap, (error) => reap(exitByUnnamedSignal(error)));
    const fail = (error: unknown): void => this.stop({ kind: "fault", error });
    if (stdout.stdio === "piped") this.stdout = new Outflow(this.process.stdout, stdout, fail);
    if (stderr.stdio === "piped") this.stderr = new Outflow(this.process.stderr, stderr, fail);
    if (typeof stdin === "object") {
      this.#feeder = new Feeder(stdin, wiring.stdin ? sharedPipe(wiring.stdin) : stdinPipe(this.process), fail);
    }
    this.done = this.#live();
  }

  get reaped(): boolean {
    return this.#exit !== undefined;
  }

  /** Whether the child is being stopped, or has been, so that its output may be incomplete. */
  get isStopping(): boolean {
    return this.#cause !== undefined;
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
    this.#over.resolve();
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
  outcome(): Promise<Exit> {
    return this.#judge(false);
  }

  /** Like `outcome`, but also throws unless the child succeeded. */
  verdict(): Promise<Exit> {
    return this.#judge(true);
  }

  /** Waits for work that ends with the child, which is aborted if the calling task is interrupted meanwhile. */
  supervised<T>(work: Promise<T>): Promise<T> {
    const release = supervise((reason) => this.stop({ kind: "abort", reason }));
    return release ? work.finally(() => release(this.#cause?.kind !== "abort")) : work;
  }

  async #judge(mustSucceed: boolean): Promise<Exit> {
    await this.done;
    const ending = endingBySignal();
    if (ending) await ending;
    const exit = this.#exit!;
    const cause = this.#cause;
    if (cause?.kind === "fault") throw cause.error;
    if (cause && cause.kind !== "unwanted") throw failureOf(this.job, exit, this.lastWords, cause);
    this.stdout?.checkWhole();
    this.stderr?.checkWhole();
    if (mustSucceed && !isSuccess(exit, this.job.settings.okCodes)) throw failureOf(this.job, exit, this.lastWords);
    return exit;
  }

  async #live(): Promise<void> {
    const disarm = this.#arm();
    await this.#over.promise;
    this.#isOver = true;
    disarm();
    const cause = this.#cause;
    if (cause || this.stdout || this.stderr) await this.#windUp(cause);
    this.#isClosed = true;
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
    if (this.stdout || this.stderr) {
      const awaited = this.#flows(true);
      for (const flow of awaited) flow.readAhead(PIPE_BYTES);
      for (const flow of awaited) await flow.ended;
    }
    if (this.#cause) return;
    const seemsSignalled = GROUP_SIGNAL_CODES.includes(code);
    if (seemsSignalled) await pause(GROUP_SIGNAL_MS);
    if (seemsSignalled || hasTerminal(this)) await deliverSignals();
    this.#over.resolve();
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
    if (!signal && timeoutMs === undefined) return ignore;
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

/** Whether an exit counts as success. */
export function isSuccess({ code, signal }: Exit, okCodes?: readonly number[]): boolean {
  return signal === null && (code === 0 || okCodes?.includes(code) === true);
}
