// Ties a call to the folder, variables and defaults of the moment at which it runs.

import { inScope, presentScope, quote, type Scope, type Site, siteOfCaller } from "../../host/mod.ts";
import type { StandIns } from "../command/answer.ts";
import type { Call, Program } from "../command/call.ts";
import { beginsWithAny } from "../command/harmless_words.ts";
import { type OutputRoute, type Settings, withDefaults } from "../command/settings.ts";
import { pinFile, type PinnedFile, type PinnedPath, pinPath, presentFolder, seenFrom } from "./pinned_path.ts";

/** One run of one program. Its settings include the scope's defaults. */
export interface Job extends Program {
  site: Site;
  /** The script's own working directory, unless that is gone. */
  here: string | undefined;
  /** The child's, if it has one of its own. */
  cwd: PinnedPath | undefined;
  /** The variables that differ from the script's. An `undefined` value hides one. */
  env: ReadonlyMap<string, string | undefined>;
  stdout: OutputRoute<PinnedFile> | undefined;
  stderr: OutputRoute<PinnedFile> | undefined;
  /** Whether its input is the output of an earlier stage. */
  readsStage: boolean;
  /** What becomes of it. In a dry run only a harmless one runs. */
  role: "runs" | "pretended" | "skipped";
  /** Who answers for it, if no real program is to start. */
  standIns: StandIns | undefined;
}

/** One run of a program or a pipeline. */
export interface Plan extends Call {
  programs: readonly Job[];
  /** What it was made from. */
  call: Call;
  /** The scope of a dry run or a rehearsal. If one holds for any stage, it holds for all. */
  scope: Scope | undefined;
}

function pinRoute(route: OutputRoute | undefined): OutputRoute<PinnedFile> | undefined {
  return typeof route === "object" ? pinFile(route) : route;
}

function scopeFolder(scope: Scope, here: string | undefined): PinnedPath | undefined {
  const path = scope.state.cwd;
  if (path === here) return undefined;
  return { path, name: quote(path), word: seenFrom(here, path) };
}

function changedVariables({ env, clearEnv }: Settings, scope: Scope | undefined): Job["env"] {
  const inherited = scope && !clearEnv ? scope.state.env : undefined;
  return new Map([...inherited ?? [], ...Object.entries(env ?? {})]);
}

function settingsIn({ defaults }: Scope, program: Program): Settings {
  const settings = withDefaults(program.settings, defaults);
  return { ...settings, harmless: settings.harmless ?? beginsWithAny(program, settings.harmlessWords ?? []) };
}

function roleInDryRun({ pretend, harmless }: Settings): Job["role"] {
  return pretend !== undefined ? "pretended" : harmless ? "runs" : "skipped";
}

function jobOf(program: Program, isLast: boolean): Omit<Job, "readsStage" | "role" | "standIns"> {
  const scope = presentScope();
  const here = presentFolder();
  const settings = scope ? settingsIn(scope, program) : program.settings;
  const env = changedVariables(settings, scope);
  const cwd = settings.cwd ? pinPath(settings.cwd) : scope && scopeFolder(scope, here);
  const { command, args, script, site = siteOfCaller() } = program;
  const stdout = pinRoute((isLast ? settings : program.settings).stdout);
  const stderr = pinRoute(settings.stderr);
  return { command, args, script, site, scope, settings, here, cwd, env, stdout, stderr };
}

/** Makes the plan of a call. Each program keeps the scope that made it, or else takes the present one. */
export function planOf(call: Call): Plan {
  const { programs, stdin, source } = call;
  const scopes = programs.map(({ scope }) => inScope(scope, presentScope));
  const scope = scopes.find((scope) => scope?.dryRun) ?? scopes.find((scope) => scope?.standIns);
  const jobs = programs.map((program, i): Job => {
    const job = inScope(scopes[i], () => jobOf(program, i === programs.length - 1));
    const role = scope?.dryRun ? roleInDryRun(job.settings) : "runs";
    const standIns = role === "pretended" ? { answer: () => job.settings.pretend! } : scope?.standIns as StandIns;
    return { ...job, readsStage: i > 0, role, standIns };
  });
  return { programs: jobs, call, stdin, source, scope };
}

/**
 * The index of the first stage that starts, or -1 if none does. What follows a skipped stage has no input to work on,
 * up to one that is pretended.
 */
export function firstToStart({ programs }: Plan): number {
  const skipped = programs.findLastIndex(({ role }) => role === "skipped");
  return skipped < 0 ? 0 : programs.findIndex(({ role }, index) => index > skipped && role === "pretended");
}

/** Whether a dry run keeps a plan from starting. */
export function isSkipped(plan: Plan): boolean {
  return firstToStart(plan) < 0;
}

/** The file that gets a copy of what an earlier stage sends on. One that it shares with the last belongs to that. */
export function stageFileOf({ stdout }: Job, last: Job): PinnedFile | undefined {
  const isShared = typeof last.stdout === "object" && typeof stdout === "object" && stdout.key === last.stdout.key;
  return typeof stdout === "object" && !isShared ? stdout : undefined;
}
