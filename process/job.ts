// Ties a call to the folder, variables and defaults that hold at the moment when it is run.

import { quote, tried } from "../host/errors.ts";
import { shownPath } from "../host/gate/report.ts";
import { isAbsolute, join, nameOf, onWindows, parentOf } from "../host/path.ts";
import type { Place } from "../host/place.ts";
import { isGranted } from "../host/runtime.ts";
import { inScope, presentScope, type Scope } from "../host/scope.ts";
import type { Call, Program } from "./call.ts";
import { withDefaults } from "./defaults.ts";
import type { FileRoute, Route } from "./settings.ts";

/** How a child ended. */
export interface Exit {
  /** The exit code, which is 128 + n after signal n. */
  code: number;
  /** The signal that ended the child, if one did. */
  signal: Deno.Signal | null;
}

/** A place as it stood at one moment, whatever `cd` comes later. */
export interface Spot {
  /** Absolute, unless the script's working directory is gone. */
  path: string;
  /** For a message. */
  name: string;
  /** For a dry run's line. */
  word: string;
}

/** A file that an output goes to. */
export interface FileSpot extends Spot, FileRoute {
  /** The same for two spellings of one file. */
  key: string;
}

/** One run of one program. Its settings include the scope's defaults. */
export interface Job extends Program {
  /** The script's own working directory, unless that is gone. */
  here: string | undefined;
  /** The child's, if it has one of its own. */
  cwd: Spot | undefined;
  /** The variables that differ from the script's. An `undefined` value hides one. */
  env: ReadonlyMap<string, string | undefined>;
  stdout: Route<FileSpot> | undefined;
  stderr: Route<FileSpot> | undefined;
}

/** One run of a program or a pipeline. */
export interface Plan extends Call {
  programs: readonly Job[];
  /** The scope of a dry run that holds for it, if one does. */
  dryScope: Scope | undefined;
}

/** The script's working directory, unless it is gone. */
export function presentFolder(): string | undefined {
  try {
    return Deno.cwd();
  } catch {
    return undefined;
  }
}

/** An absolute path without `.` or `..`. With `follow` it is free of links too, as far as the script may read them. */
export function canonical(path: string, follow: boolean): string {
  if (onWindows || !isAbsolute(path)) return path;
  if (follow && isGranted({ name: "read", path }) && !tried(() => path = Deno.realPathSync(path))) {
    const parent = parentOf(path);
    if (isGranted({ name: "read", path: parent })) tried(() => path = join(Deno.realPathSync(parent), nameOf(path)));
  }
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

function spotOf(place: Place): Spot {
  let path = "";
  if (!tried(() => path = place.absolute)) path = place.path;
  return { path, name: `${place}`, word: shownPath(place) };
}

/** Pins the file of a route. */
export function fileSpotOf(route: FileRoute): FileSpot {
  const spot = spotOf(route.place);
  return { ...route, ...spot, key: canonical(spot.path, true) };
}

function pinned(route: Route | undefined): Route<FileSpot> | undefined {
  return typeof route === "object" ? fileSpotOf(route) : route;
}

/** An absolute path, from a folder if it lies within that. */
export function seenFrom(folder: string | undefined, path: string): string {
  return folder !== undefined && path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : path;
}

function scopeFolder(scope: Scope | undefined, here: string | undefined): Spot | undefined {
  const path = scope?.state.cwd;
  if (path === undefined || path === here) return undefined;
  return { path, name: quote(path), word: seenFrom(here, path) };
}

function jobOf(program: Program, here: string | undefined, isLast: boolean): Job {
  const scope = presentScope();
  const settings = scope ? withDefaults(program.settings, scope.defaults) : program.settings;
  const env = new Map(settings.clearEnv ? undefined : scope?.state.env);
  if (settings.env) { for (const [name, value] of Object.entries(settings.env)) env.set(name, value); }
  const cwd = settings.cwd ? spotOf(settings.cwd) : scopeFolder(scope, here);
  const { command, args, script, site } = program;
  const [stdout, stderr] = [pinned((isLast ? settings : program.settings).stdout), pinned(settings.stderr)];
  return { command, args, script, site, scope, settings, here, cwd, env, stdout, stderr };
}

/** Makes the plan of a call. Each program keeps the scope that made it, or else takes the present one. */
export function planOf({ programs, stdin, source }: Call): Plan {
  const here = presentFolder();
  const jobs = programs.map((program, i) =>
    inScope(program.scope, () => jobOf(program, here, i === programs.length - 1))
  );
  return { programs: jobs, stdin, source, dryScope: jobs.find(({ scope }) => scope?.dry)?.scope };
}

/** Whether a dry run keeps a plan from starting. */
export function isSkipped({ programs, dryScope }: Plan): boolean {
  return dryScope !== undefined && !programs.every(({ settings }) => settings.harmless);
}
