// A command as the user has named it, with everything checked.

import { type Site, siteOfCaller } from "../host/blame.ts";
import { encodeUtf8 } from "../host/bytes.ts";
import { quoteWord } from "../host/quoting.ts";
import { presentScope, type Scope } from "../host/scope.ts";
import { mask } from "../host/secret.ts";
import { shortcutsOf } from "../io/chunks.ts";
import { encodeLines } from "../io/text/line_writer.ts";
import { checkArity, checkString, refuse } from "../shell/checks.ts";
import type { Cursor } from "../shell/cursor.ts";
import { arrayCursor, cursorOf, type Source } from "../shell/source.ts";
import { argumentOf, INHERIT } from "./options.ts";
import { COMMAND_OPTIONS, type Settings, settingsOf } from "./settings.ts";

/** One program, with its arguments and settings. The words hold secrets in plain. */
export interface Program {
  command: string;
  args: readonly string[];
  /** For a shell script: what the user gave, which errors show in place of `sh` and its arguments. */
  script?: { text: string; args: readonly string[] };
  settings: Settings;
  /** The scope that made it, if one did. */
  scope: Scope | undefined;
  /** Where the script made it. */
  site: Site;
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

/** Makes a call, which takes over `source`, or else the first program's `stdin`. */
export function callOf(who: string, programs: readonly Program[], source?: Cursor<unknown>): Call {
  const { stdin } = programs[0].settings;
  if (stdin === INHERIT) return { programs, stdin: "inherit" };
  if (typeof stdin === "string") return { programs, stdin: arrayCursor([encodeUtf8(stdin)]) };
  if (stdin !== undefined) source = cursorOf(`The stdin of ${who}`, stdin as Source<unknown>);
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
  return callOf(who, [{ command, args, script, settings, scope: presentScope(), site: siteOfCaller() }]);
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
