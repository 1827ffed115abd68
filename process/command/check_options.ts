// Checks the options of a command, and copies them into its settings.

import { pathOf, type Place, placeOf } from "../../disk/mod.ts";
import { blamingCaller, isSecret, isVariableName, mask, reveal, warn } from "../../host/mod.ts";
import { READ_OPTIONS, type ReadSettings, readSettings } from "../../io/text/options.ts";
import { checkAmount, checkFlag, checkOptions, checkString, isSequence, refuse } from "../../shell/mod.ts";
import { checkAnswer } from "./answer.ts";
import { argumentOf } from "./argument.ts";
import { OPTION_HINTS } from "./hints.ts";
import { INHERIT } from "./options.ts";
import { type OutputRoute, PATH_DELIMITER, type Settings } from "./settings.ts";

function checkedFolder(who: string, path: unknown): Place {
  const place = placeOf(who, path as string);
  return place.given === "" ? refuse(who, "a folder", path) : place;
}

function checkedVariables(who: string, env: unknown): Settings["env"] {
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

function checkedSearchFolder(who: string, folder: unknown): string {
  const path = pathOf(who, folder as string);
  return path === "" || path.includes(PATH_DELIMITER) ? refuse(who, `folders without "${PATH_DELIMITER}"`, path) : path;
}

function checkedRoute(who: string, route: unknown, words: readonly string[]): OutputRoute {
  if (words.includes(route as string)) return route as OutputRoute;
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

function checkedStdin(who: string, stdin: unknown): unknown {
  if (isSecret(stdin)) return reveal(stdin);
  if (stdin === "inherit" || stdin === "piped") {
    warn(`a stdin of "${stdin}" sends that word to the command; for the script's own input, write INHERIT`);
  }
  const fits = typeof stdin === "string" || stdin === INHERIT || isSequence(stdin);
  const advice = typeof stdin === "function" ? "call it" : undefined;
  return fits ? stdin : refuse(who, "text, bytes, INHERIT or a source (a Shell, stream or iterable)", stdin, advice);
}

const unchecked = (_: string, value: unknown): unknown => value;
const checkedAmount = (who: string, value: unknown): unknown => (checkAmount(who, value), value);

/** For each option, the function that checks a value other than `undefined`, and gives its setting. */
const CHECKS: Readonly<Record<string, (who: string, value: unknown) => unknown>> = {
  stdin: checkedStdin,
  stdout: (who, route) => checkedRoute(who, route, ["inherit", "null", "tee"]),
  stderr: (who, route) => checkedRoute(who, route, ["inherit", "null", "tee", "stdout"]),
  prefix: (who, text) => typeof text === "string" && !/[\r\n]/.test(text) ? text : refuse(who, "a line of text", text),
  cwd: checkedFolder,
  env: checkedVariables,
  clearEnv: unchecked,
  extraPath: (who, folders) => [folders].flat().map((folder) => checkedSearchFolder(who, folder)),
  signal: (who, signal) => signal instanceof AbortSignal ? signal : refuse(who, "an AbortSignal", signal),
  timeoutMs: checkedAmount,
  killAfterMs: checkedAmount,
  lingerMs: checkedAmount,
  okCodes: (who, codes) =>
    Array.isArray(codes) && codes.every(Number.isInteger)
      ? [...codes]
      : refuse(who, "an array of exit codes, such as [1]", codes),
  quiet: unchecked,
  echo: unchecked,
  harmless: (who, flag) => (checkFlag(who, flag), flag),
  pretend: (who, answer) => (checkAnswer(who, answer), answer),
};

/** The names in `CommandOptions`. */
export const COMMAND_OPTIONS: readonly string[] = [...Object.keys(CHECKS), ...READ_OPTIONS];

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
    else if (name in CHECKS) settings[name] = CHECKS[name](`The ${name} of ${who}`, value);
    else settings[name] = readSettings(who, { [name]: value })[name as keyof ReadSettings];
  }
  return settings;
}
