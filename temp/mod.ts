/**
 * Temporary files and folders, and other resources with a scope. The main module exports them as `Temp`.
 *
 * @example
 * ```ts
 * import { withSystemTempDirectory } from "@terrapin/shell/temp";
 *
 * await withSystemTempDirectory("build", (dir) => Deno.writeTextFile(`${dir}/notes.txt`, "gone soon"));
 * ```
 *
 * @module
 */

export type { PathLike } from "../disk/path.ts";
export * from "./bracket.ts";
export type { OpenTempFile } from "./create.ts";
export { mktemp, mktempdir, mktempfile } from "./mktemp.ts";
export type { TempFile, TempPath } from "./scoped.ts";
export * from "./unscoped.ts";
export { type FileMode, withBinaryFile, withFile } from "./with_file.ts";
export * from "./with_temp.ts";
