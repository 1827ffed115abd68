// Commands whose output is gathered as bytes.

import { procCall, shellCall, systemCall } from "./call.ts";
import { AS_BYTES, type Captured, type CapturedWithErr } from "./level.ts";
import type { Argument, CommandOptions, CommandSpec, ShellOptions } from "./options.ts";

/**
 * Runs a program, and gives how it ended and the bytes of its stdout. A bad exit code does not throw.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * const { code, stdout } = await Bytes.procStrict("git", ["show", "HEAD:logo.png"]);
 * ```
 */
export async function procStrict(
  command: string | URL,
  args?: readonly Argument[],
  options?: CommandOptions,
): Promise<Captured<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.capture(procCall("Bytes.procStrict", command, args, options));
}

/** `Bytes.procStrict` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export async function shellStrict(script: string, options?: ShellOptions): Promise<Captured<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.capture(shellCall("Bytes.shellStrict", script, options));
}

/** `Bytes.procStrict` with everything in one object. Permissions: `--allow-run` for the program. */
export async function systemStrict(spec: CommandSpec): Promise<Captured<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.capture(systemCall("Bytes.systemStrict", spec));
}

/**
 * Like `Bytes.procStrict`, but gathers stderr too.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * const { stdout, stderr } = await Bytes.procStrictWithErr("dot", ["-Tpng", "graph.dot"]);
 * ```
 */
export async function procStrictWithErr(
  command: string | URL,
  args?: readonly Argument[],
  options?: CommandOptions,
): Promise<CapturedWithErr<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.captureWithErr(procCall("Bytes.procStrictWithErr", command, args, options));
}

/** `Bytes.procStrictWithErr` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export async function shellStrictWithErr(
  script: string,
  options?: ShellOptions,
): Promise<CapturedWithErr<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.captureWithErr(shellCall("Bytes.shellStrictWithErr", script, options));
}

/** `Bytes.procStrictWithErr` with everything in one object. Permissions: `--allow-run` for the program. */
export async function systemStrictWithErr(spec: CommandSpec): Promise<CapturedWithErr<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.captureWithErr(systemCall("Bytes.systemStrictWithErr", spec));
}
