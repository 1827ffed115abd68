// `$`, and the functions that give a command's output as text or as lines.

import type { Secret } from "../host/mod.ts";
import {
  type Argument,
  AS_TEXT,
  type Captured,
  type CapturedWithErr,
  type CommandOptions,
  type CommandSpec,
  type CommandTag,
  procCall,
  shellCall,
  type ShellOptions,
  systemCall,
  type Tagged,
  tagWith,
  type WithSecrets,
} from "../process/mod.ts";
import type { Shell } from "../shell/mod.ts";

export type { Answer, CommandCall, Reply } from "../process/mod.ts";

/**
 * Runs a program, and gives how it ended and the text of its stdout. A bad exit code does not throw.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { procStrict } from "@terrapin/shell";
 *
 * const { code, stdout } = await procStrict("git", ["describe", "--tags"]);
 * ```
 */
export async function procStrict(
  command: string | URL,
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Promise<Captured<string>> {
  return await AS_TEXT.capture(procCall("procStrict", arguments, command, args, options));
}

/** `procStrict` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export async function shellStrict(script: string, options?: WithSecrets<ShellOptions>): Promise<Captured<string>> {
  return await AS_TEXT.capture(shellCall("shellStrict", arguments, script, options));
}

/** `procStrict` with everything in one object. Permissions: `--allow-run` for the program. */
export async function systemStrict(spec: WithSecrets<CommandSpec>): Promise<Captured<string>> {
  return await AS_TEXT.capture(systemCall("systemStrict", arguments, spec));
}

/**
 * Like `procStrict`, but gathers stderr too.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { die, procStrictWithErr } from "@terrapin/shell";
 *
 * const { code, stderr } = await procStrictWithErr("nginx", ["-t"]);
 * if (code !== 0) die(stderr);
 * ```
 */
export async function procStrictWithErr(
  command: string | URL,
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Promise<CapturedWithErr<string>> {
  return await AS_TEXT.captureWithErr(procCall("procStrictWithErr", arguments, command, args, options));
}

/** `procStrictWithErr` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export async function shellStrictWithErr(
  script: string,
  options?: WithSecrets<ShellOptions>,
): Promise<CapturedWithErr<string>> {
  return await AS_TEXT.captureWithErr(shellCall("shellStrictWithErr", arguments, script, options));
}

/** `procStrictWithErr` with everything in one object. Permissions: `--allow-run` for the program. */
export async function systemStrictWithErr(spec: WithSecrets<CommandSpec>): Promise<CapturedWithErr<string>> {
  return await AS_TEXT.captureWithErr(systemCall("systemStrictWithErr", arguments, spec));
}

/**
 * Streams the lines of a program's stdout, and throws `ProcFailed` after the last unless it succeeded. The program
 * starts at the first read and goes no faster than its reader. Stopping early ends it, and is no error.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { grep, inproc } from "@terrapin/shell";
 *
 * const latestFix = await inproc("git", ["log", "--oneline"]).pipe(grep(/fix/i)).first();
 * ```
 */
export function inproc(
  command: string | URL,
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Shell<string> {
  return AS_TEXT.stream(procCall("inproc", arguments, command, args, options));
}

/** `inproc` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export function inshell(script: string, options?: WithSecrets<ShellOptions>): Shell<string> {
  return AS_TEXT.stream(shellCall("inshell", arguments, script, options));
}

/** `inproc` with everything in one object. Permissions: `--allow-run` for the program. */
export function stream(spec: WithSecrets<CommandSpec>): Shell<string> {
  return AS_TEXT.stream(systemCall("stream", arguments, spec));
}

/**
 * Like `inproc`, but streams stderr too, and marks each line with where it came from.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { inprocWithErr } from "@terrapin/shell";
 *
 * const warnings = await inprocWithErr("make").filter(({ from }) => from === "stderr").count();
 * ```
 */
export function inprocWithErr(
  command: string | URL,
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Shell<Tagged<string>> {
  return AS_TEXT.streamWithErr(procCall("inprocWithErr", arguments, command, args, options));
}

/** `inprocWithErr` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export function inshellWithErr(script: string, options?: WithSecrets<ShellOptions>): Shell<Tagged<string>> {
  return AS_TEXT.streamWithErr(shellCall("inshellWithErr", arguments, script, options));
}

/** `inprocWithErr` with everything in one object. Permissions: `--allow-run` for the program. */
export function streamWithErr(spec: WithSecrets<CommandSpec>): Shell<Tagged<string>> {
  return AS_TEXT.streamWithErr(systemCall("streamWithErr", arguments, spec));
}

/**
 * Makes a `Command` from a template, with no shell. A value is exactly one argument whatever it holds, an array is
 * many, and quotes group words. Shell syntax such as `|`, `>`, `&&`, `*` or `$VAR` in the literal part is refused.
 *
 * Permissions: `--allow-run` for each program, once it is run.
 *
 * @example
 * ```ts
 * import { $ } from "@terrapin/shell";
 *
 * const files = ["notes on $HOME.txt", "b.txt"];
 * await $`git add -- ${files}`;
 *
 * const inDocs = $.with({ cwd: "docs", echo: true });
 * const pages = await inDocs`git ls-files '*.md'`.lines().count();
 * ```
 */
export const $: CommandTag = tagWith();
