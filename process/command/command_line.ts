// How messages name a command.

import { mask, printable, quoteWord, scriptLine, type Site } from "../../host/mod.ts";
import type { Program } from "./call.ts";

/** The whole command line of a program or a pipeline, without its secrets. */
export function commandLine(...programs: readonly Program[]): string {
  return programs.map(({ command, args, script }) =>
    script?.args.length === 0 ? mask(script.text) : [command, ...args].map(mask).map(quoteWord).join(" ")
  ).join(" | ");
}

/** The program and its arguments. A shell script without arguments needs no `$0` before them. */
export function argvOf({ command, args, script }: Program): string[] {
  return [command, ...script?.args.length === 0 ? args.slice(0, 2) : args];
}

/** The command line for a message, cut short if it is very long. */
export function briefly(...programs: readonly Program[]): string {
  const line = commandLine(...programs);
  return `\`${line.length > 1000 ? `${line.slice(0, 1000)}…` : line}\``;
}

/** What a dry run's messages call a command: its line, and where the script has it. */
export function nameWithLine(programs: readonly (Program & { site: Site })[]): string {
  return `${printable(briefly(...programs))}${scriptLine(programs[0].site, " at ")}`;
}

/** What a message calls one of the outputs of a program, or of the last in a pipeline. */
export function outputName(programs: readonly Program[], channel: "stdout" | "stderr"): string {
  return `the ${channel} of ${briefly(programs.at(-1)!)}`;
}
