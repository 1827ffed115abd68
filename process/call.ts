// Turns the three ways of naming a command into a job.

import { encodeUtf8 } from "../host/bytes.ts";
import { shortcutsOf } from "../io/shortcuts.ts";
import { encodeLines } from "../io/text/line_writer.ts";
import type { ReadSettings } from "../io/text/options.ts";
import { checkString, refuse } from "../shell/checks.ts";
import type { Cursor } from "../shell/cursor.ts";
import { arrayCursor, cursorOf, type Source } from "../shell/source.ts";
import type { Job } from "./job.ts";
import {
  type Argument,
  argumentOf,
  checkCommandOptions,
  COMMAND_OPTIONS,
  type CommandOptions,
  type CommandSpec,
  INHERIT,
  type ShellOptions,
} from "./options.ts";

/** A job, and how to read its output as text. */
export interface Call extends Job {
  reading: ReadSettings;
}

/** Turns lines or chunks into what a child reads. Another command's output passes undecoded. */
export function feedOf(who: string, source: Cursor<unknown>): Cursor<Uint8Array> {
  return shortcutsOf(source).raw?.() ?? encodeLines(`The stdin of ${who}`, source, "arrived", true);
}

function stdinOf(who: string, stdin: CommandOptions["stdin"]): Job["stdin"] {
  if (stdin === undefined) return undefined;
  if (stdin === INHERIT) return "inherit";
  if (typeof stdin === "string") return arrayCursor([encodeUtf8(stdin)]);
  return feedOf(who, cursorOf(`The stdin of ${who}`, stdin as Source<unknown>));
}

function argumentsOf(who: string, args: readonly Argument[]): string[] {
  if (!Array.isArray(args)) refuse(who, "an array of arguments", args, "write [] if there are none");
  return Array.from(args, (value) => argumentOf(who, value));
}

function makeCall(
  who: string,
  program: string | URL,
  args: string[],
  options: CommandOptions,
  known: readonly string[],
): Call {
  if (!(program instanceof URL) && (typeof program !== "string" || program === "")) {
    refuse(who, "the name or path of a program", program);
  }
  const command = argumentOf(who, program);
  const reading = checkCommandOptions(who, options, known);
  return { command, args, options: { ...options }, reading, stdin: stdinOf(who, options.stdin) };
}

/** The call for `proc(command, args, options)` and its kin. */
export function procCall(
  who: string,
  command: string | URL,
  args: readonly Argument[] = [],
  options: CommandOptions = {},
): Call {
  return makeCall(who, command, argumentsOf(who, args), options, COMMAND_OPTIONS);
}

/** The call for `shell(script, options)` and its kin. */
export function shellCall(who: string, script: string, options: ShellOptions = {}): Call {
  checkString(who, script, "the text of a shell script");
  const args = argumentsOf(who, options?.args ?? []);
  const call = makeCall(who, "sh", ["-c", argumentOf(who, script), "sh", ...args], options, [
    ...COMMAND_OPTIONS,
    "args",
  ]);
  return { ...call, script: { text: script, args } };
}

/** The call for `system({ command, args, ...options })` and its kin. */
export function systemCall(who: string, spec: CommandSpec): Call {
  if (typeof spec !== "object" || spec === null) {
    refuse(who, 'one object, such as { command: "ls", args: ["-l"] }', spec);
  }
  return makeCall(who, spec.command, argumentsOf(who, spec.args ?? []), spec, ["command", "args", ...COMMAND_OPTIONS]);
}
