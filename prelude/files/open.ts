// Opens files.

import type { PathLike } from "../../disk/mod.ts";
import { checkArity } from "../../shell/mod.ts";
import { openFile } from "../../temp/with_file.ts";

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
export async function readonly(path: PathLike): Promise<Deno.FsFile> {
  checkArity("readonly", arguments, 1);
  return await openFile("readonly", path, "read");
}

/** Opens a file for writing, after emptying or creating it. Permissions: write to the file. */
export async function writeonly(path: PathLike): Promise<Deno.FsFile> {
  checkArity("writeonly", arguments, 1);
  return await openFile("writeonly", path, "write");
}

/** Opens a file for appending, and creates it if it is missing. Permissions: write to the file. */
export async function appendonly(path: PathLike): Promise<Deno.FsFile> {
  checkArity("appendonly", arguments, 1);
  return await openFile("appendonly", path, "append");
}
