// Open files for `using`.

import { openFile } from "../../temp/bracket.ts";
import type { PathLike } from "../../temp/path.ts";

/**
 * Opens a file for reading.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { inhandle, readonly } from "@terrapin/shell";
 *
 * using file = await readonly("app.log");
 * const firstLine = await inhandle(file).first();
 * ```
 */
export function readonly(path: PathLike): Promise<Deno.FsFile> {
  return openFile("readonly", path, "read");
}

/** Opens a file for writing, after emptying or creating it. Permissions: write to the file. */
export function writeonly(path: PathLike): Promise<Deno.FsFile> {
  return openFile("writeonly", path, "write");
}

/** Opens a file for appending, and creates it if it is missing. Permissions: write to the file. */
export function appendonly(path: PathLike): Promise<Deno.FsFile> {
  return openFile("appendonly", path, "append");
}
