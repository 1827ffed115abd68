// Starts the children of a plan. A plain command starts at once; any other waits for the machinery that it needs.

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
  onDemand,
  presentScope,
  tell,
} from "../host/mod.ts";
import { ignore } from "../shell/mod.ts";
import { Child, type Spawned } from "./child.ts";
import { failureOf, identityOf } from "./failure.ts";
import {
  briefly,
  type Call,
  commandLine,
  dropInput,
  folderOf,
  type Input,
  isSkipped,
  type Job,
  type Plan,
  planOf,
  presentFolder,
  searchPathOf,
} from "./job.ts";
import { NO_SETTINGS } from "./options.ts";
import { Producer } from "./producer.ts";
import type { Outlet, Taker, Takers, Wants, Wiring } from "./wiring.ts";

const diagnosis = onDemand(() => import("./diagnosis.ts"));
const routing = onDemand(() => import("./routing.ts"));
/** What a dry run prints of commands. */
export const dryRuns = onDemand(() => import("./dry_run.ts"));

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

const INHERITED: Outlet = { stdio: "inherit", onScreen: true };

function isPlain({ settings, stdout = "inherit", stderr = "inherit" }: Job): boolean {
  return !settings.prefix && (stdout === "inherit" || stdout === "null") && (stderr === "inherit" || stderr === "null");
}

function plainWiring({ settings, stdout, stderr }: Job, taker: Taker | undefined, wants: Wants): Wiring {
  return {
    stdout: taker ? { stdio: "piped", taker } : stdout === "null" ? { stdio: stdout } : INHERITED,
    stderr: wants.stderr || (settings.quiet && !stderr)
      ? { stdio: "piped", taker: wants.stderr, keepTail: true }
      : stderr === "null"
      ? { stdio: stderr }
      : INHERITED,
  };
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

async function startFailure(job: Job, error: unknown): Promise<unknown> {
  // With too many open files, even the diagnosis cannot be loaded.
  const cause = await diagnosis().then(({ diagnose }) => diagnose(job, error)).catch(() => causeOf(error));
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
  if (programs.some(echoes) && !programs.at(-1)!.settings.signal?.aborted) tell(commandLine(...programs));
  if (!wants.stdout && !wants.background) stdin ??= "inherit";
  return programs.length === 1 ? startChild(programs[0], stdin, wirings[0]) : startStages(programs, stdin, wirings);
}

function echoes({ settings }: Job): boolean | undefined {
  return settings.echo;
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
  const mayShare = maySharePipes() && programs.slice(1).every(isReadyToStart);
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

async function launchLater(plan: Plan, wants: Wants): Promise<Child | undefined> {
  let wirings: Wiring[];
  try {
    const machinery = await (isSkipped(plan) ? dryRuns() : routing());
    // Nothing new starts while a signal is ending the script.
    await endingBySignal();
    plan.programs.forEach(checkNotAborted);
    if ("skip" in machinery) return void await machinery.skip(plan, wants);
    wirings = await inScope(plan.dryScope, () => machinery.wire(plan, wants));
  } catch (error) {
    return await giveUp(blame(error, plan.programs[0].site), plan.stdin);
  }
  return await startAll(plan, wants, wirings);
}

/** Starts a plan, takes over its input, and gives its last child. A dry run may give none, if no output is wanted. */
export function launch(plan: Plan, wants: Wants & { stdout: Taker }): Child | Promise<Child>;
export function launch(plan: Plan, wants: Wants): Child | Promise<Child | undefined>;
export function launch(plan: Plan, wants: Wants): Child | Promise<Child | undefined> {
  const { programs } = plan;
  if (wants.into || wants.watch || isSkipped(plan) || endingBySignal() || !programs.every(isPlain)) {
    return launchLater(plan, wants);
  }
  const takerOf = (index: number): Taker | undefined => index < programs.length - 1 ? "stream" : wants.stdout;
  return startAll(plan, wants, programs.map((job, index) => plainWiring(job, takerOf(index), wants)));
}

/** Whether a plan would change nothing of Deno's defaults: one program, with no options, input, scope or new folder. */
function needsNoPlan({ programs, stdin }: Call): boolean {
  const { settings, scope } = programs[0];
  return programs.length === 1 && settings === NO_SETTINGS && !stdin && !scope && !presentScope() &&
    presentFolder() === FIRST_FOLDER;
}

/** Launches a call here and now. If its start needs no plan, that is made while the child runs, and so takes no time. */
export function launchCall(call: Call, takers?: Takers): Child | Promise<Child | undefined> {
  if (takers || endingBySignal() || !needsNoPlan(call)) return launch(planOf(call), takers ?? {});
  const { command, args } = call.programs[0];
  try {
    const started = spawned(true, () => gatedCommand(command, { args } as Deno.CommandOptions, false).spawn());
    return new Child(started, planOf(call).programs[0], "inherit", { stdout: INHERITED, stderr: INHERITED });
  } catch (error) {
    return giveUp(startFailure(planOf(call).programs[0], error), undefined);
  }
}
