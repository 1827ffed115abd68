// Makes a call from the arguments of `proc`, `shell`, `system` and their kin.

import { presentScope } from "../../host/mod.ts";
import { checkArity, checkString, refuse } from "../../shell/mod.ts";
import { argumentOf } from "./argument.ts";
import { type Call, callOf, type Program } from "./call.ts";
import { COMMAND_OPTIONS, settingsOf } from "./check_options.ts";
import type { Settings } from "./settings.ts";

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
