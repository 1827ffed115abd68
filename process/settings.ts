// The door for the options of commands. They are checked and copied here, once, and trusted from then on.

import { blamingCaller } from "../host/blame.ts";
import { onWindows, pathOf } from "../host/path.ts";
import { type Place, placeOf } from "../host/place.ts";
import { isVariableName } from "../host/runtime.ts";
import { isSecret, mask, reveal } from "../host/secret.ts";
import { READ_OPTIONS, type ReadSettings, readSettings } from "../io/text/decoder.ts";
import { checkAmount, checkFlag, checkOptions, checkString, isSequence, refuse } from "../shell/checks.ts";
import { OPTION_HINTS } from "./habits.ts";
import { argumentOf, type CommandOptions, INHERIT } from "./options.ts";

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

const USUAL = readSettings("", {});

/** How to read a command's output as text. */
export function readingOf(
  { encoding, onInvalid = USUAL.onInvalid, maxLineLength = USUAL.maxLineLength }: Settings,
): ReadSettings {
  return { encoding, onInvalid, maxLineLength };
}
