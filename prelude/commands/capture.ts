// Commands whose output is gathered as text.

import { procCall, shellCall, systemCall } from "../../bytes/commands/call.ts";
import { AS_TEXT, type Captured, type CapturedWithErr } from "../../bytes/commands/level.ts";
import type { Argument, CommandOptions, CommandSpec, ShellOptions } from "../../bytes/commands/options.ts";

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
  args?: readonly Argument[],
  options?: CommandOptions,
): Promise<Captured<string>> {
  return await AS_TEXT.capture(procCall("procStrict", command, args, options));
}

/** `procStrict` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export async function shellStrict(script: string, options?: ShellOptions): Promise<Captured<string>> {
  return await AS_TEXT.capture(shellCall("shellStrict", script, options));
}

/** `procStrict` with everything in one object. Permissions: `--allow-run` for the program. */
export async function systemStrict(spec: CommandSpec): Promise<Captured<string>> {
  return await AS_TEXT.capture(systemCall("systemStrict", spec));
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
  args?: readonly Argument[],
  options?: CommandOptions,
): Promise<CapturedWithErr<string>> {
  return await AS_TEXT.captureWithErr(procCall("procStrictWithErr", command, args, options));
}

/** `procStrictWithErr` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export async function shellStrictWithErr(script: string, options?: ShellOptions): Promise<CapturedWithErr<string>> {
  return await AS_TEXT.captureWithErr(shellCall("shellStrictWithErr", script, options));
}

/** `procStrictWithErr` with everything in one object. Permissions: `--allow-run` for the program. */
export async function systemStrictWithErr(spec: CommandSpec): Promise<CapturedWithErr<string>> {
  return await AS_TEXT.captureWithErr(systemCall("systemStrictWithErr", spec));
}
