// The 17 functions that run commands, on bytes. The first five give no output, so they serve for text too.

import type { Secret } from "../host/mod.ts";
import {
  type Argument,
  AS_BYTES,
  type Captured,
  type CapturedWithErr,
  type CommandOptions,
  type CommandSpec,
  procCall,
  run,
  runChecked,
  shellCall,
  type ShellOptions,
  systemCall,
  type Tagged,
  type WithSecrets,
} from "../process/mod.ts";
import type { Shell } from "../shell/mod.ts";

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
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Promise<number> {
  return (await run(procCall("proc", arguments, command, args, options))).code;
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
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Promise<void> {
  await runChecked(procCall("procs", arguments, command, args, options));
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
export async function shell(script: string, options?: WithSecrets<ShellOptions>): Promise<number> {
  return (await run(shellCall("shell", arguments, script, options))).code;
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
export async function shells(script: string, options?: WithSecrets<ShellOptions>): Promise<void> {
  await runChecked(shellCall("shells", arguments, script, options));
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
export async function system(spec: WithSecrets<CommandSpec>): Promise<number> {
  return (await run(systemCall("system", arguments, spec))).code;
}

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
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Promise<Captured<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.capture(procCall("Bytes.procStrict", arguments, command, args, options));
}

/** `Bytes.procStrict` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export async function shellStrict(
  script: string,
  options?: WithSecrets<ShellOptions>,
): Promise<Captured<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.capture(shellCall("Bytes.shellStrict", arguments, script, options));
}

/** `Bytes.procStrict` with everything in one object. Permissions: `--allow-run` for the program. */
export async function systemStrict(spec: WithSecrets<CommandSpec>): Promise<Captured<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.capture(systemCall("Bytes.systemStrict", arguments, spec));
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
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Promise<CapturedWithErr<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.captureWithErr(procCall("Bytes.procStrictWithErr", arguments, command, args, options));
}

/** `Bytes.procStrictWithErr` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export async function shellStrictWithErr(
  script: string,
  options?: WithSecrets<ShellOptions>,
): Promise<CapturedWithErr<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.captureWithErr(shellCall("Bytes.shellStrictWithErr", arguments, script, options));
}

/** `Bytes.procStrictWithErr` with everything in one object. Permissions: `--allow-run` for the program. */
export async function systemStrictWithErr(
  spec: WithSecrets<CommandSpec>,
): Promise<CapturedWithErr<Uint8Array<ArrayBuffer>>> {
  return await AS_BYTES.captureWithErr(systemCall("Bytes.systemStrictWithErr", arguments, spec));
}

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
export function inproc(
  command: string | URL,
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Shell<Uint8Array> {
  return AS_BYTES.stream(procCall("Bytes.inproc", arguments, command, args, options));
}

/** `Bytes.inproc` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export function inshell(script: string, options?: WithSecrets<ShellOptions>): Shell<Uint8Array> {
  return AS_BYTES.stream(shellCall("Bytes.inshell", arguments, script, options));
}

/** `Bytes.inproc` with everything in one object. Permissions: `--allow-run` for the program. */
export function stream(spec: WithSecrets<CommandSpec>): Shell<Uint8Array> {
  return AS_BYTES.stream(systemCall("Bytes.stream", arguments, spec));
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
  args?: readonly (Argument | Secret)[],
  options?: WithSecrets<CommandOptions>,
): Shell<Tagged<Uint8Array>> {
  return AS_BYTES.streamWithErr(procCall("Bytes.inprocWithErr", arguments, command, args, options));
}

/** `Bytes.inprocWithErr` for a script that `sh` runs. Permissions: `--allow-run=sh`. */
export function inshellWithErr(script: string, options?: WithSecrets<ShellOptions>): Shell<Tagged<Uint8Array>> {
  return AS_BYTES.streamWithErr(shellCall("Bytes.inshellWithErr", arguments, script, options));
}

/** `Bytes.inprocWithErr` with everything in one object. Permissions: `--allow-run` for the program. */
export function streamWithErr(spec: WithSecrets<CommandSpec>): Shell<Tagged<Uint8Array>> {
  return AS_BYTES.streamWithErr(systemCall("Bytes.streamWithErr", arguments, spec));
}
