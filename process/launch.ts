// Starts the children of a plan. Every command passes through `launch`.

import { gatedCommand, hasSeparator, isAbsolute, join, maySharePipes, visibleStatus } from "../disk/mod.ts";
import {
  blame,
  causeOf,
  endingBySignal,
  explain,
  inScope,
  lendScreen,
  listenAhead,
  mask,
  tell,
  tried,
} from "../host/mod.ts";
import { ignore } from "../shell/mod.ts";
import { Child, type Spawned } from "./child.ts";
import { diagnose } from "./diagnosis.ts";
import { skip } from "./dry_run.ts";
import { failureOf, identityOf } from "./failure.ts";
import {
  briefly,
  commandLine,
  dropInput,
  folderOf,
  type Input,
  isSkipped,
  type Job,
  type Plan,
  presentFolder,
  searchPathOf,
} from "./job.ts";
import { Producer } from "./producer.ts";
import { wire } from "./routing.ts";
import type { Outlet, Taker, Wants, Wiring } from "./wiring.ts";

/** Until the script leaves it, the `PWD` that it was given is right, and may spell a way through links. */
const FIRST_FOLDER = presentFolder();

type Stdio = Outlet["stdio"];

/** Starts the process of a job, or throws Deno's own error. */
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
function seemsStartable(job: Job): boolean {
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

/** Runs the step that starts a process, with the screen lent to it if need be, and no signal able to slip past. */
function spawned(onScreen: boolean | undefined, start: () => Deno.ChildProcess): Spawned {
  const returnScreen = onScreen ? lendScreen() : ignore;
  const stopListening = listenAhead();
  try {
    return { process: start(), returnScreen };
  } catch (error) {
    returnScreen();
    stopListening();
    throw error;
  }
}

function checkNotAborted(job: Job): void {
  const { signal } = job.settings;
  if (signal?.aborted) throw failureOf(job, undefined, undefined, { kind: "abort", reason: signal.reason });
}

async function giveUp(error: unknown, stdin: Input | undefined, wiring?: Wiring): Promise<never> {
  wiring?.stdin?.closeReader();
  await dropInput({ stdin }).catch(ignore);
  wiring?.stdin?.closeWriter();
  wiring?.release?.();
  throw await error;
}

function startFailure(job: Job, error: unknown): unknown {
  let cause = causeOf(error);
  tried(() => cause = diagnose(job, error));
  return blame(Object.assign(explain(error, `run ${briefly(job)}`, mask(cause)) as Error, identityOf(job)), job.site);
}

/** Without `stdin`, the child gets an empty one. */
function startChild(job: Job, stdin: Input | undefined, wiring: Wiring): Child | Promise<never> {
  try {
    checkNotAborted(job);
  } catch (error) {
    return giveUp(error, stdin, wiring);
  }
  try {
    const { stdout, stderr } = wiring;
    const input = typeof stdin === "object" ? wiring.stdin?.reader ?? "piped" : stdin ?? "null";
    const started = spawned(stdout.onScreen || stderr.onScreen, () => spawn(job, input, stdout.stdio, stderr.stdio));
    return new Child(started, job, stdin, wiring);
  } catch (error) {
    return giveUp(startFailure(job, error), stdin, wiring);
  }
}

function isReadyToStart(job: Job): boolean {
  return !job.settings.signal?.aborted && seemsStartable(job);
}

/**
 * Whether the script need not read a stage's stdout. A timeout and a signal hold until that has ended, and a piped
 * stderr could not be told from it.
 */
function mayGoUnseen({ settings: { timeoutMs, signal } }: Job, { stdout, stderr }: Wiring): boolean {
  return !stdout.taps?.length && stderr.stdio !== "piped" && (timeoutMs ?? signal) === undefined;
}

/** Starts the children of a plan, and gives the last. */
function startAll({ programs, stdin }: Plan, wants: Wants, wirings: readonly Wiring[]): Child | Promise<never> {
  if (programs.some(({ settings }) => settings.echo) && !programs.at(-1)!.settings.signal?.aborted) {
    tell(commandLine(...programs));
  }
  if (!wants.stdout && !wants.background) stdin ??= "inherit";
  return startStages(programs, stdin, wirings);
}

/** Starts the last child. Feeding its stdin starts the one before at once, unless they share a pipe, and so on. */
function startStages(
  programs: readonly Job[],
  stdin: Input | undefined,
  wirings: readonly Wiring[],
): Child | Promise<never> {
  const last = programs.length - 1;
  let failing: Promise<never> | undefined;
  // Stages that share a pipe start from the first, which must not run for a later one that cannot.
  const mayShare = last > 0 && maySharePipes() && programs.slice(1).every(isReadyToStart);
  let wiring = wirings[0];
  for (let i = 0; i < last; i++) {
    const [input, own] = [stdin, wiring];
    const producer = new Producer(() => {
      const child = startChild(programs[i], input, own);
      return child instanceof Child ? child : failing = child;
    }, input);
    const pipe = mayShare && !failing && mayGoUnseen(programs[i], own) ? producer.share() : undefined;
    wiring = { ...wirings[i + 1], stdin: pipe };
    stdin = producer.judged(producer.bytes("stdout"));
  }
  if (failing) return giveUp(failing, stdin, wiring);
  const child = startChild(programs[last], stdin, wiring);
  return failing && child instanceof Child ? child.abandon().then(() => failing!) : child;
}

/**
 * Starts a plan, takes over its input, and gives its last child. A dry run may give none, if no output is wanted.
 *
 * Unless a file has to be opened first, the child starts before this returns, so that it gets the variables of the
 * moment of the call.
 */
export function launch(plan: Plan, wants: Wants & { stdout: Taker }): Promise<Child>;
export function launch(plan: Plan, wants: Wants): Promise<Child | undefined>;
export async function launch(plan: Plan, wants: Wants): Promise<Child | undefined> {
  let wirings: Wiring[];
  try {
    // Nothing new starts while a signal is ending the script.
    if (endingBySignal()) await endingBySignal();
    plan.programs.toReversed().forEach(checkNotAborted);
    if (isSkipped(plan)) return void await skip(plan, wants);
    const wiring = inScope(plan.dryScope, () => wire(plan, wants));
    wirings = wiring instanceof Promise ? await wiring : wiring;
  } catch (error) {
    return await giveUp(blame(error, plan.programs[0].site), plan.stdin);
  }
  return await startAll(plan, wants, wirings);
}
