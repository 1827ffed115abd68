import { pathOf } from "../host/path.ts";
import { isVariableName } from "../host/runtime.ts";
import type { Printable } from "../io/text/line_writer.ts";
import { READ_OPTIONS, type ReadOptions, type ReadSettings, readSettings } from "../io/text/options.ts";
import { checkAmount, checkString, describe, refuse } from "../shell/checks.ts";
import type { Source } from "../shell/source.ts";
import type { ProcessOptions } from "./job.ts";

/** As a command's `stdin`, gives it the script's own standard input. Permissions: none. */
export const INHERIT: unique symbol = Symbol("INHERIT");

/** One argument of a command. A `file:` URL stands for its path. */
export type Argument = string | number | bigint | URL;

/** Options of every function that runs a command. */
export interface CommandOptions extends ProcessOptions, ReadOptions {
  /**
   * What the child reads: the text or bytes themselves, a source of lines or of chunks, or `INHERIT`. Without it, a
   * command whose output goes to the terminal inherits stdin, and any other gets an empty one.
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

/** The names in `CommandOptions`. */
export const COMMAND_OPTIONS: readonly string[] = [
  ...["stdin", "cwd", "env", "clearEnv", "signal", "timeoutMs", "killAfterMs", "okCodes", "quiet", "echo"],
  ...READ_OPTIONS,
];

/** Gives the text of an argument that was passed to `who`. */
export function argumentOf(who: string, value: unknown): string {
  if (value instanceof URL) return value.protocol === "file:" ? pathOf(who, value) : value.href;
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isNaN(value))) return String(value);
  if (typeof value !== "string") {
    const advice = typeof Object(value).path === "string"
      ? "pass its .path"
      : typeof Object(value).text === "function"
      ? "pass await its .text()"
      : undefined;
    refuse(who, "a string, a number or a URL as an argument", value, advice);
  }
  if (value.includes("\0") || !value.isWellFormed()) {
    throw new TypeError(
      `${who} cannot pass ${describe(value)} to a program: it holds a NUL or bytes that are not UTF-8`,
    );
  }
  return value;
}

/** Checks the options that were passed to `who`, apart from `stdin`, and gives those for reading. */
export function checkCommandOptions(who: string, options: CommandOptions, known: readonly string[]): ReadSettings {
  const settings = readSettings(who, options, known);
  const { cwd, env, signal, timeoutMs, killAfterMs, okCodes } = options;
  if (cwd !== undefined && pathOf(`The cwd of ${who}`, cwd) === "") refuse(`The cwd of ${who}`, "a folder", cwd);
  if (timeoutMs !== undefined) checkAmount(`The timeoutMs of ${who}`, timeoutMs);
  if (killAfterMs !== undefined) checkAmount(`The killAfterMs of ${who}`, killAfterMs);
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    refuse(`The signal of ${who}`, "an AbortSignal", signal);
  }
  if (okCodes !== undefined && !(Array.isArray(okCodes) && okCodes.every(Number.isInteger))) {
    refuse(`The okCodes of ${who}`, "an array of exit codes, such as [1]", okCodes);
  }
  if (env !== undefined && (typeof env !== "object" || env === null)) refuse(`The env of ${who}`, "an object", env);
  for (const [name, value] of Object.entries(env ?? {})) {
    if (!isVariableName(name)) refuse(`The env of ${who}`, "names of variables", name);
    if (value === undefined) continue;
    checkString(`The variable ${name} in the env of ${who}`, value);
    argumentOf(who, value);
  }
  return settings;
}
