// Temporary files and folders that last as long as a callback.

import type { PathLike } from "../disk/mod.ts";
import { checkArity, checkFunction } from "../shell/mod.ts";
import { createFile, createFolder, fileIn, folderIn } from "./create.ts";
import { makeScoped } from "./mktemp.ts";

async function usingFile<R>(
  who: string,
  parent: PathLike | undefined,
  template: string,
  use: (path: string, file: Deno.FsFile) => R | PromiseLike<R>,
): Promise<R> {
  checkFunction(who, use);
  await using temp = await makeScoped(who, parent, template, fileIn, createFile);
  return await use(temp.path, temp.file);
}

async function usingFolder<R>(
  who: string,
  parent: PathLike | undefined,
  template: string,
  use: (path: string) => R | PromiseLike<R>,
): Promise<R> {
  checkFunction(who, use);
  await using temp = await makeScoped(who, parent, template, folderIn, createFolder);
  return await use(temp.path);
}

/**
 * Calls `use` with a new temporary file in `parent`, and then removes the file, as `mktemp` does.
 *
 * Permissions: read and write to `parent`.
 *
 * @example
 * ```ts
 * import { $, outhandle, Temp } from "@terrapin/shell";
 *
 * await Temp.withTempFile(".", "message.txt", async (path, file) => {
 *   await outhandle(file, ["Release 1.2"]);
 *   await $`git commit --file ${path}`;
 * });
 * ```
 */
export async function withTempFile<R>(
  parent: PathLike,
  template: string,
  use: (path: string, file: Deno.FsFile) => R | PromiseLike<R>,
): Promise<R> {
  checkArity("withTempFile", arguments, 3);
  return await usingFile("withTempFile", parent, template, use);
}

/** `withTempFile` in the system's temporary folder. Permissions: read and write to that folder. */
export async function withSystemTempFile<R>(
  template: string,
  use: (path: string, file: Deno.FsFile) => R | PromiseLike<R>,
): Promise<R> {
  checkArity("withSystemTempFile", arguments, 2);
  return await usingFile("withSystemTempFile", undefined, template, use);
}

/**
 * Calls `use` with a new temporary folder in `parent`, and then removes the folder, as `mktempdir` does.
 *
 * Permissions: write to `parent`.
 *
 * @example
 * ```ts
 * import { $, Temp } from "@terrapin/shell";
 *
 * await Temp.withTempDirectory(".", "build", (dir) => $`make install DESTDIR=${dir}`);
 * ```
 */
export async function withTempDirectory<R>(
  parent: PathLike,
  template: string,
  use: (path: string) => R | PromiseLike<R>,
): Promise<R> {
  checkArity("withTempDirectory", arguments, 3);
  return await usingFolder("withTempDirectory", parent, template, use);
}

/** `withTempDirectory` in the system's temporary folder. Permissions: write to that folder. */
export async function withSystemTempDirectory<R>(
  template: string,
  use: (path: string) => R | PromiseLike<R>,
): Promise<R> {
  checkArity("withSystemTempDirectory", arguments, 2);
  return await usingFolder("withSystemTempDirectory", undefined, template, use);
}
