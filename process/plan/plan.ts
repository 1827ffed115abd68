// Ties a call to the folder, variables and defaults of the moment at which it runs.

import { inScope, presentScope, quote, type Scope, type Site, siteOfCaller } from "../../host/mod.ts";
import type { StandIns } from "../command/answer.ts";
import type { Call, Program } from "../command/call.ts";
import { type Route, type Settings, withDefaults } from "../command/settings.ts";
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
  stdout: Route<PinnedFile> | undefined;
  stderr: Route<PinnedFile> | undefined;
  /** Whether its input is the output of an earlier stage. */
  readsStage: boolean;
  /** Who answers for it, if no real program is to start. */
  standIns: StandIns | undefined;
}

/** One run of a program or a pipeline. */
export interface Plan extends Call {
  programs: readonly Job[];
  /** The scope of a dry run or a rehearsal. If one holds for any stage, it holds for all. */
  scope: Scope | undefined;
}

function pinRoute(route: Route | undefined): Route<PinnedFile> | undefined {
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

function jobOf(program: Program, isLast: boolean): Omit<Job, "readsStage" | "standIns"> {
  const scope = presentScope();
  const here = scope?.world ? scope.state.cwd : presentFolder();
  const settings = scope ? withDefaults(program.settings, scope.defaults) : program.settings;
  const env = changedVariables(settings, scope);
  const cwd = settings.cwd ? pinPath(settings.cwd) : scope && scopeFolder(scope, here);
  const { command, args, script, site = siteOfCaller() } = program;
  const stdout = pinRoute((isLast ? settings : program.settings).stdout);
  const stderr = pinRoute(settings.stderr);
  return { command, args, script, site, scope, settings, here, cwd, env, stdout, stderr };
}

/** Makes the plan of a call. Each program keeps the scope that made it, or else takes the present one. */
export function planOf({ programs, stdin, source }: Call): Plan {
  const scopes = programs.map(({ scope }) => inScope(scope, presentScope));
  const scope = scopes.find((scope) => scope?.dryRun) ?? scopes.find((scope) => scope?.standIns);
  const standIns = scope?.standIns as StandIns | undefined;
  const jobs = programs.map((program, i) => ({
    ...inScope(scopes[i], () => jobOf(program, i === programs.length - 1)),
    readsStage: i > 0,
    standIns,
  }));
  return { programs: jobs, stdin, source, scope };
}

/** Whether a dry run keeps a plan from starting. */
export function isSkipped({ programs, scope }: Plan): boolean {
  return scope?.dryRun !== undefined && !programs.every(({ settings }) => settings.harmless);
}

/** The file that gets a copy of what an earlier stage sends on. One that it shares with the last belongs to that. */
export function stageFileOf({ stdout }: Job, last: Job): PinnedFile | undefined {
  const isShared = typeof last.stdout === "object" && typeof stdout === "object" && stdout.key === last.stdout.key;
  return typeof stdout === "object" && !isShared ? stdout : undefined;
}
