// Commands whose output goes straight to the script's own. They are the same for bytes and for text.

import { run } from "../../process/run.ts";
import { procCall, shellCall, systemCall } from "./call.ts";
import type { Argument, CommandOptions, CommandSpec, ShellOptions } from "./options.ts";

/**
 * Runs a program, with no shell, and gives its exit code, which is 128 + n after signal n.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { proc } from "@terrapin/shell";
 *
 * const isClean = await proc("git", ["diff", "--quiet"]) === 0;
 * ```
 */
export async function proc(
  command: string | URL,
  args?: readonly Argument[],
  options?: CommandOptions,
): Promise<number> {
  return (await run(procCall("proc", command, args, options), { check: false })).code;
}

/**
 * Runs a program, with no shell, and throws `ProcFailed` unless it succeeds.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { procs } from "@terrapin/shell";
 *
 * await procs("git", ["commit", "--file", "-"], { stdin: "Release 1.2\n" });
 * ```
 */
export async function procs(
  command: string | URL,
  args?: readonly Argument[],
  options?: CommandOptions,
): Promise<void> {
  await run(procCall("procs", command, args, options), { check: true });
}

/**
 * Runs a script with `sh`, and gives its exit code. Pass text in `args`, never by building the script from it.
 *
 * Permissions: `--allow-run=sh`, which lets the script run anything.
 *
 * @example
 * ```ts
 * import { shell } from "@terrapin/shell";
 *
 * const code = await shell('grep -q "$1" *.log', { args: ["disk full"] });
 * ```
 */
export async function shell(script: string, options?: ShellOptions): Promise<number> {
  return (await run(shellCall("shell", script, options), { check: false })).code;
}

/**
 * Runs a script with `sh`, and throws `ShellFailed` unless it succeeds.
 *
 * Permissions: `--allow-run=sh`, which lets the script run anything.
 *
 * @example
 * ```ts
 * import { shells } from "@terrapin/shell";
 *
 * await shells('./configure --prefix="$1" && make install', { args: ["/opt/my app"] });
 * ```
 */
export async function shells(script: string, options?: ShellOptions): Promise<void> {
  await run(shellCall("shells", script, options), { check: true });
}

/**
 * `proc` with everything in one object.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { system } from "@terrapin/shell";
 *
 * const code = await system({ command: "make", args: ["check"], cwd: "build", timeoutMs: 60_000 });
 * ```
 */
export async function system(spec: CommandSpec): Promise<number> {
  return (await run(systemCall("system", spec), { check: false })).code;
}
