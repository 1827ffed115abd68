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
export type { OpenTempFile } from "./create.ts";
export {
  bracket,
  type FileMode,
  mktemp,
  mktempdir,
  mktempfile,
  type TempFile,
  type TempPath,
  withBinaryFile,
  withFile,
  withSystemTempDirectory,
  withSystemTempFile,
  withTempDirectory,
  withTempFile,
} from "./scoped.ts";
export * from "./unscoped.ts";
