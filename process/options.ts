// The options of commands: as a user writes them, and as the settings into which they are checked and copied once, at
// this door, and trusted from then on.

import { gate, type PathLike, pathOf, type Place, placeOf, report, sparesWrite } from "../disk/mod.ts";
import {
  attempt,
  blamingCaller,
  inScope,
  isGranted,
  isSecret,
  isVariableName,
  mask,
  onWindows,
  presentScope,
  reveal,
  type Secret,
  tried,
  warn,
} from "../host/mod.ts";
import { standardStreamAt } from "../io/path_writer.ts";
import type { Printable } from "../io/text/line_writer.ts";
import { READ_OPTIONS, type ReadOptions, type ReadSettings, readSettings, USUAL_READING } from "../io/text/options.ts";
import {
  checkAmount,
  checkFlag,
  checkOptions,
  checkString,
  describe,
  isSequence,
  refuse,
  type Source,
} from "../shell/mod.ts";
import { OPTION_HINTS } from "./habits.ts";

/** As a command's `stdin`, gives it the script's own standard input. Permissions: none. */
export const INHERIT: unique symbol = Symbol("INHERIT");

/** One argument of a command. A `file:` URL stands for its path. */
export type Argument = string | number | bigint | URL;

/**
 * What becomes of an output. `"inherit"` shows it and `"null"` drops it, unless it is gathered or streamed. `"tee"`
 * shows it even then. `{ file, append }` writes it through to a file, as `>` and `>>` do, and not to the terminal.
 */
export type Redirection = "inherit" | "null" | "tee" | { file: PathLike; append?: boolean };

/** How a child is started, reported and stopped. */
export interface ProcessOptions {
  /** The child's working directory. */
  cwd?: PathLike;
  /** Variables to add. An `undefined` value removes that variable, which needs `--allow-env` for its name. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Starts from an empty environment. */
  clearEnv?: boolean;
  /** Folders to put before `PATH`. Relative ones start at `cwd`. Needs `--allow-env=PATH`, unless `env` sets that. */
  extraPath?: PathLike | readonly PathLike[];
  /** What becomes of stdout. A call that asks for the output always gets it. Default: `"inherit"`. */
  stdout?: Redirection;
  /** What becomes of stderr. `"stdout"` is `2>&1`. It overrides `quiet`. */
  stderr?: Redirection | "stdout";
  /** Starts each line that is shown with `[prefix] `, and keeps it apart from the lines of other commands. */
  prefix?: string;
  /** Stops the child, and throws, when it is aborted. */
  signal?: AbortSignal;
  /** Stops the child, and throws, if it is still running after this long. */
  timeoutMs?: number;
  /** How long a child that is being stopped has between SIGTERM and SIGKILL. Default: 2000. */
  killAfterMs?: number;
  /**
   * How long a stage may go on once its reader has finished. With `Infinity` it meets a closed pipe, as in a shell, and
   * runs to its own end. Default: 500, or less if it writes another 1 MiB.
   */
  lingerMs?: number;
  /** Exit codes that count as success besides 0, such as 1 for `grep`. Death by a signal never does. */
  okCodes?: readonly number[];
  /** Keeps stderr off the terminal, and its last 8 KiB for the error. */
  quiet?: boolean;
  /** Prints the command on stderr first, in a form that can be pasted into a shell. */
  echo?: boolean;
  /** Says that the command changes nothing, so that it runs even in a dry run. */
  harmless?: boolean;
}

/** Options of every function that runs a command. */
export interface CommandOptions extends ProcessOptions, ReadOptions {
  /**
   * What the child reads: the text or bytes themselves, a source of lines or of chunks, or `INHERIT`. Without it, a
   * command whose output is gathered or streamed gets an empty stdin, and one that is only awaited inherits it.
   */
  stdin?: string | Uint8Array | Source<Printable | Uint8Array> | typeof INHERIT;
}

/** Options of the functions that run a shell script. */
export interface ShellOptions extends CommandOptions {
  /** The script's `$1`, `$2` and so on. This is the safe way to pass it text. */
  args?: readonly Argument[];
}

/** A program, its arguments and its options in one object. */
export interface CommandSpec extends CommandOptions {
  /** The program's name or path. */
  command: string | URL;
  /** Its arguments. */
  args?: readonly Argument[];
}

/** The options `O`, in which `stdin`, the values of `env` and the items of `args` may also be secrets. */
export type WithSecrets<O> = {
  [K in keyof O]: K extends "stdin" ? O[K] | Secret
    : K extends "env" ? Readonly<Record<string, string | Secret | undefined>>
    : K extends "args" ? readonly (Argument | Secret)[]
    : O[K];
};

/** Gives the text of an argument that was passed to `who`. That of a secret must pass `mask` before it is shown. */
export function argumentOf(who: string, value: unknown): string {
  if (typeof value !== "string") {
    if (isSecret(value)) return argumentOf(who, reveal(value));
    if (value instanceof URL) return value.protocol === "file:" ? pathOf(who, value) : value.href;
    if (typeof value === "bigint" || (typeof value === "number" && !Number.isNaN(value))) return String(value);
    const advice = typeof Object(value).path === "string"
      ? "pass its .path"
      : typeof Object(value).text === "function"
      ? "pass await its .text()"
      : typeof value === "boolean"
      ? 'for an optional argument, write ...(verbose ? ["-v"] : [])'
      : undefined;
    refuse(who, "a string, a number or a URL as an argument", value, advice);
  }
  if (value.includes("\0") || !value.isWellFormed()) {
    throw new TypeError(
      `${who} cannot pass ${describe(mask(value))} to a program: it holds a NUL or bytes that are not UTF-8`,
    );
  }
  return value;
}

/** What separates the folders in `PATH`. */
export const PATH_DELIMITER: string = onWindows ? ";" : ":";

/** A file that an output goes to. */
export interface FileRoute {
  place: Place;
  append: boolean;
}

/** What becomes of an output. */
export type Route<F = FileRoute> = "inherit" | "null" | "tee" | "stdout" | F;

/** Checked options. A name is present only if it was given, so that settings can be laid over one another. */
export interface Settings
  extends Omit<CommandOptions, "cwd" | "extraPath" | "stdout" | "stderr" | keyof ReadSettings>, Partial<ReadSettings> {
  cwd?: Place;
  extraPath?: readonly string[];
  stdout?: Route;
  stderr?: Route;
}

function folderOf(who: string, path: unknown): Place {
  const place = placeOf(who, path as string);
  return place.given === "" ? refuse(who, "a folder", path) : place;
}

function variablesOf(who: string, env: unknown): Settings["env"] {
  if (typeof env !== "object" || env === null || isSequence(env)) refuse(who, "an object", env);
  return Object.fromEntries(
    Object.entries(env).map(([name, value]) => {
      if (!isVariableName(name)) refuse(who, "names of variables", mask(name));
      if (value === undefined) return [name, value];
      if (!isSecret(value)) checkString(`The variable ${name} in ${who.replace("The", "the")}`, value);
      return [name, argumentOf(who, value)];
    }),
  );
}

function searchedFolderOf(who: string, folder: unknown): string {
  const path = pathOf(who, folder as string);
  return path === "" || path.includes(PATH_DELIMITER) ? refuse(who, `folders without "${PATH_DELIMITER}"`, path) : path;
}

function routeOf(who: string, route: unknown, words: readonly string[]): Route {
  if (words.includes(route as string)) return route as Route;
  if (typeof route !== "object" || route === null || !("file" in route)) {
    const advice = /^piped?$/.test(typeof route === "string" ? route : "")
      ? "to get the output, call .text(), .lines() or .result()"
      : undefined;
    refuse(who, `${words.map((word) => `"${word}"`).join(", ")} or { file: path }`, route, advice);
  }
  checkOptions(who, route, ["file", "append"]);
  const { file, append = false } = route as { file: string; append?: boolean };
  checkFlag(`The append in ${who.replace("The", "the")}`, append);
  return { place: placeOf(who, file), append };
}

function inputOf(who: string, stdin: unknown): unknown {
  if (isSecret(stdin)) return reveal(stdin);
  if (stdin === "inherit" || stdin === "piped") {
    warn(`a stdin of "${stdin}" sends that word to the command; for the script's own input, write INHERIT`);
  }
  const fits = typeof stdin === "string" || stdin === INHERIT || isSequence(stdin);
  const advice = typeof stdin === "function" ? "call it" : undefined;
  return fits ? stdin : refuse(who, "text, bytes, INHERIT or a source (a Shell, stream or iterable)", stdin, advice);
}

const asItIs = (_: string, value: unknown): unknown => value;
const amountOf = (who: string, value: unknown): unknown => (checkAmount(who, value), value);

/** For each option, what makes the setting of a value that is not `undefined`. */
const DOORS: Readonly<Record<string, (who: string, value: unknown) => unknown>> = {
  stdin: inputOf,
  stdout: (who, route) => routeOf(who, route, ["inherit", "null", "tee"]),
  stderr: (who, route) => routeOf(who, route, ["inherit", "null", "tee", "stdout"]),
  prefix: (who, text) => typeof text === "string" && !/[\r\n]/.test(text) ? text : refuse(who, "a line of text", text),
  cwd: folderOf,
  env: variablesOf,
  clearEnv: asItIs,
  extraPath: (who, folders) => [folders].flat().map((folder) => searchedFolderOf(who, folder)),
  signal: (who, signal) => signal instanceof AbortSignal ? signal : refuse(who, "an AbortSignal", signal),
  timeoutMs: amountOf,
  killAfterMs: amountOf,
  lingerMs: amountOf,
  okCodes: (who, codes) =>
    Array.isArray(codes) && codes.every(Number.isInteger)
      ? [...codes]
      : refuse(who, "an array of exit codes, such as [1]", codes),
  quiet: asItIs,
  echo: asItIs,
  harmless: (who, flag) => (checkFlag(who, flag), flag),
};

/** The names in `CommandOptions`. */
export const COMMAND_OPTIONS: readonly string[] = [...Object.keys(DOORS), ...READ_OPTIONS];

/** Checks the options that were passed to `who`. Of the `known` names, those that no command has are left out. */
export function settingsOf(who: string, options: object, known: readonly string[] = COMMAND_OPTIONS): Settings {
  return blamingCaller(() => checkedSettings(who, options, known));
}

function checkedSettings(who: string, options: object, known: readonly string[]): Settings {
  checkOptions(who, options, known, OPTION_HINTS);
  const settings: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) {
    if (!COMMAND_OPTIONS.includes(name)) continue;
    if (value === undefined) settings[name] = value;
    else if (name in DOORS) settings[name] = DOORS[name](`The ${name} of ${who}`, value);
    else settings[name] = readSettings(who, { [name]: value })[name as keyof ReadSettings];
  }
  return settings;
}

/** Lays settings over others. Variables add up. */
export function overlaid(base: Settings, more: Settings): Settings {
  return { ...base, ...more, env: { ...base.env, ...more.env } };
}

/** How to read a command's output as text. */
export function readingOf(settings: Settings): ReadSettings {
  const { encoding, onInvalid = USUAL_READING.onInvalid, maxLineLength = USUAL_READING.maxLineLength } = settings;
  return { encoding, onInvalid, maxLineLength };
}

/** Defaults for the commands in a scope, which their own options override. */
export type CommandDefaults = Pick<
  ProcessOptions,
  "echo" | "quiet" | "prefix" | "extraPath" | "stdout" | "stderr" | "timeoutMs"
>;

/** The names in `CommandDefaults`. */
export const DEFAULT_OPTIONS: readonly string[] = [
  "echo",
  "quiet",
  "prefix",
  "extraPath",
  "stdout",
  "stderr",
  "timeoutMs",
];

/** Opening a named pipe would wait for its reader, and closing it would tell that reader that all is over. */
function isPipe(path: string): boolean {
  let isFifo: boolean | null = false;
  return isGranted({ name: "read", path }) && tried(() => ({ isFifo } = Deno.statSync(path))) && isFifo;
}

/** Empties the file of a route now, as `{ a; b; } > file` does, so that every command of the scope can add to it. */
function shared(route: Route | undefined): Route | undefined {
  if (typeof route !== "object" || route.append) return route;
  const { place } = route;
  if (standardStreamAt(place) || isPipe(place.path)) return { place, append: true };
  if (sparesWrite(place.path)) report([":", { syntax: ">" }, place]);
  else {
    attempt(
      `write to ${place}`,
      () => gate.openSync(place.path, { write: true, create: true, truncate: true }).close(),
    );
  }
  return { place, append: true };
}

/** Called in a new scope, checks the defaults that were passed to `who`, and lays them over those of the outer one. */
export function scopeDefaults(who: string, outer: object, given: CommandDefaults): object {
  checkFlag(`The echo of ${who}`, given.echo);
  checkFlag(`The quiet of ${who}`, given.quiet);
  const scope = presentScope();
  // A later `cd` in the scope must not move its files.
  const settings = inScope(
    scope && { ...scope, state: { ...scope.state } },
    () => settingsOf(who, given, DEFAULT_OPTIONS),
  );
  return withDefaults({ ...settings, stdout: shared(settings.stdout), stderr: shared(settings.stderr) }, outer);
}

/** Fills in what some settings leave open. Their `quiet` also beats a default for `stderr`. */
export function withDefaults(own: Settings, defaults: Settings): Settings {
  const settings: Record<string, unknown> = { ...defaults };
  if (own.quiet) settings.stderr = undefined;
  for (const [name, value] of Object.entries(own)) if (value !== undefined) settings[name] = value;
  return settings;
}
