// A command as the user has named it, and then as it is run: tied to the folder, variables and defaults of that moment.

import { hasSeparator, isAbsolute, join, nameOf, parentOf, type Place, shownPath } from "../disk/mod.ts";
import {
  encodeUtf8,
  failure,
  inScope,
  isGranted,
  mask,
  onWindows,
  presentScope,
  quote,
  quoteWord,
  type Scope,
  type Site,
  siteOfCaller,
  tried,
} from "../host/mod.ts";
import { shortcutsOf } from "../io/chunks.ts";
import { encodeLines } from "../io/text/line_writer.ts";
import {
  arrayCursor,
  checkArity,
  checkString,
  type Cursor,
  cursorOf,
  refuse,
  sift,
  type Source,
} from "../shell/mod.ts";
import {
  argumentOf,
  COMMAND_OPTIONS,
  type FileRoute,
  INHERIT,
  PATH_DELIMITER,
  type Route,
  type Settings,
  settingsOf,
  withDefaults,
} from "./options.ts";

/** One program, with its arguments and settings. The words hold secrets in plain. */
export interface Program {
  command: string;
  args: readonly string[];
  /** For a shell script: what the user gave, which errors show in place of `sh` and its arguments. */
  script?: { text: string; args: readonly string[] };
  settings: Settings;
  /** The scope that made it, if one did. */
  scope: Scope | undefined;
  /** Where the script made it. A command function that runs at once leaves this to its plan. */
  site?: Site;
}

/** What a child reads: a source that it is fed from, or the script's own stdin. */
export type Input = Cursor<Uint8Array> | "inherit";

/** One use of a program or a pipeline. Whoever holds it must run it, or close its `stdin`. */
export interface Call {
  programs: readonly Program[];
  stdin?: Input;
  /** The lines or chunks that `stdin` is made of. */
  source?: Cursor<unknown>;
}

/** The streams and iterators that a command has read. Its next run, as in a retry, would find them empty. */
const usedUp = new WeakSet<object>();

function optionCursor(who: string, stdin: Source<unknown> & object): Cursor<unknown> {
  if (usedUp.has(stdin)) {
    throw new TypeError(`${who} has already been used, and can be read only once: give each run a new one`);
  }
  const cursor = cursorOf(who, stdin);
  // A stream is cancelled even if the command cannot start, while an iterator is then left as it was.
  if (stdin instanceof ReadableStream) usedUp.add(stdin);
  return "next" in stdin ? sift(cursor, (item) => (usedUp.add(stdin), item), { pure: true }) : cursor;
}

/** Makes a call, which takes over `source`, or else the first program's `stdin`. */
export function callOf(who: string, programs: readonly Program[], source?: Cursor<unknown>): Call {
  const { stdin } = programs[0].settings;
  if (stdin === INHERIT) return { programs, stdin: "inherit" };
  if (typeof stdin === "string") return { programs, stdin: arrayCursor([encodeUtf8(stdin)]) };
  if (stdin !== undefined) source = optionCursor(`The stdin of ${who}`, stdin as Source<unknown> & object);
  if (!source) return { programs };
  // Another command's output passes undecoded.
  const bytes = shortcutsOf(source).raw?.() ?? encodeLines(`The stdin of ${who}`, source, "arrived", true);
  return { programs, stdin: bytes, source };
}

/** Releases the input of a call that will never start. */
export async function dropInput({ stdin }: { stdin?: Input }): Promise<void> {
  if (typeof stdin === "object") await stdin.close();
}

function argumentsOf(who: string, args: unknown): string[] {
  if (args === undefined) return [];
  if (Array.isArray(args)) return Array.from(args, (value) => argumentOf(who, value));
  return refuse(who, "an array of arguments", args, "write [] if there are none");
}

function singleCall(who: string, name: unknown, args: string[], settings: Settings, script?: Program["script"]): Call {
  if (!(name instanceof URL) && (typeof name !== "string" || name === "")) {
    refuse(who, "the name or path of a program", name);
  }
  const command = argumentOf(who, name);
  return callOf(who, [{ command, args, script, settings, scope: presentScope() }]);
}

/** Notes where a call is made, for one that will run only later. */
export function sited(call: Call): Call {
  return { ...call, programs: call.programs.map((program) => ({ ...program, site: program.site ?? siteOfCaller() })) };
}

/** The call for `proc(command, args, options)` and its kin. `given` is all that the function got. */
export function procCall(who: string, given: IArguments, command: unknown, args: unknown, options: object = {}): Call {
  const words = argumentsOf(who, args);
  checkArity(who, given, 3);
  return singleCall(who, command, words, settingsOf(who, options));
}

/** The call for `shell(script, options)` and its kin. */
export function shellCall(who: string, given: IArguments, text: string, options: { args?: unknown } = {}): Call {
  checkString(who, text, "the text of a shell script");
  const settings = settingsOf(who, options, [...COMMAND_OPTIONS, "args"]);
  checkArity(who, given, 2);
  const args = argumentsOf(who, options.args ?? []);
  return singleCall(who, "sh", ["-c", argumentOf(who, text), "sh", ...args], settings, { text, args });
}

/** The call for `system({ command, args, ...options })` and its kin. */
export function systemCall(who: string, given: IArguments, spec: { command: unknown; args?: unknown }): Call {
  if (typeof spec !== "object" || spec === null) {
    refuse(who, 'one object, such as { command: "ls", args: ["-l"] }', spec);
  }
  checkArity(who, given, 1, "the options go in the same object");
  const settings = settingsOf(who, spec, ["command", "args", ...COMMAND_OPTIONS]);
  return singleCall(who, spec.command, argumentsOf(who, spec.args ?? []), settings);
}

/** The whole command line of a program or a pipeline, without its secrets. */
export function commandLine(...programs: readonly Program[]): string {
  return programs.map(({ command, args, script }) =>
    script?.args.length === 0 ? mask(script.text) : [command, ...args].map(mask).map(quoteWord).join(" ")
  ).join(" | ");
}

/** The command line for a message, cut short if it is very long. */
export function briefly(...programs: readonly Program[]): string {
  const line = commandLine(...programs);
  return `\`${line.length > 1000 ? `${line.slice(0, 1000)}…` : line}\``;
}

/** What a message calls one of the outputs of a program, or of the last in a pipeline. */
export function outputName(programs: readonly Program[], channel: "stdout" | "stderr"): string {
  return `the ${channel} of ${briefly(programs.at(-1)!)}`;
}

/** How a child ended. */
export interface Exit {
  /** The exit code, which is 128 + n after signal n. */
  code: number;
  /** The signal that ended the child, if one did. */
  signal: Deno.Signal | null;
}

/** A place as it stood at one moment, whatever `cd` comes later. */
interface Spot {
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
  site: Site;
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

function scopeFolder(scope: Scope, here: string | undefined): Spot | undefined {
  const path = scope.state.cwd;
  if (path === here) return undefined;
  return { path, name: quote(path), word: seenFrom(here, path) };
}

function variablesOf({ env, clearEnv }: Settings, scope: Scope | undefined): Job["env"] {
  const inherited = scope && !clearEnv ? scope.state.env : undefined;
  return new Map([...inherited ?? [], ...Object.entries(env ?? {})]);
}

function jobOf(program: Program, here: string | undefined, isLast: boolean): Job {
  const scope = presentScope();
  const settings = scope ? withDefaults(program.settings, scope.defaults) : program.settings;
  const env = variablesOf(settings, scope);
  const cwd = settings.cwd ? spotOf(settings.cwd) : scope && scopeFolder(scope, here);
  const { command, args, script, site = siteOfCaller() } = program;
  const stdout = pinned((isLast ? settings : program.settings).stdout);
  const stderr = pinned(settings.stderr);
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

/** Whether a dry run keeps a plan from starting. */
export function isSkipped({ programs, dryScope }: Plan): boolean {
  return dryScope !== undefined && !programs.every(({ settings }) => settings.harmless);
}
