// Commands whose output is streamed as bytes.

import { procCall, shellCall, systemCall } from "./call.ts";
import { AS_BYTES } from "./level.ts";
import type { Argument, CommandOptions, CommandSpec, ShellOptions } from "./options.ts";
import type { Tagged } from "../../process/stream.ts";
import type { Shell } from "../../shell/shell.ts";

/**
 * Streams a program's stdout in chunks, by the rules of `inproc`.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * await Bytes.output("source.tar", Bytes.inproc("git", ["archive", "HEAD"]));
 * ```
 */
export function inproc(command: string | URL, args?: readonly Argument[], options?: CommandOptions): Shell<Uint8Array> {
  return AS_BYTES.stream(procCall("Bytes.inproc", command, args, options));
}

/** `Bytes.inproc` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export function inshell(script: string, options?: ShellOptions): Shell<Uint8Array> {
  return AS_BYTES.stream(shellCall("Bytes.inshell", script, options));
}

/** `Bytes.inproc` with everything in one object. Permissions: `--allow-run` for the program. */
export function stream(spec: CommandSpec): Shell<Uint8Array> {
  return AS_BYTES.stream(systemCall("Bytes.stream", spec));
}

/**
 * Like `Bytes.inproc`, but streams stderr too, and marks each chunk with where it came from.
 *
 * Permissions: `--allow-run` for the program.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * const both = Bytes.inprocWithErr("make").map(({ value }) => value);
 * await Bytes.output("build.log", both, { atomic: false });
 * ```
 */
export function inprocWithErr(
  command: string | URL,
  args?: readonly Argument[],
  options?: CommandOptions,
): Shell<Tagged<Uint8Array>> {
  return AS_BYTES.streamWithErr(procCall("Bytes.inprocWithErr", command, args, options));
}

/** `Bytes.inprocWithErr` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export function inshellWithErr(script: string, options?: ShellOptions): Shell<Tagged<Uint8Array>> {
  return AS_BYTES.streamWithErr(shellCall("Bytes.inshellWithErr", script, options));
}

/** `Bytes.inprocWithErr` with everything in one object. Permissions: `--allow-run` for the program. */
export function streamWithErr(spec: CommandSpec): Shell<Tagged<Uint8Array>> {
  return AS_BYTES.streamWithErr(systemCall("Bytes.streamWithErr", spec));
}
