// Resources that last as long as a callback.

import { blame } from "../host/blame.ts";
import { causeOf, explain, failure, tried } from "../host/errors.ts";
import { gate } from "../host/gate/gate.ts";
import { isSpared } from "../host/gate/report.ts";
import type { PathLike } from "../host/path.ts";
import { placeOf } from "../host/place.ts";
import { mask } from "../host/secret.ts";
import { siteOfCaller } from "../host/site.ts";
import { warn } from "../host/tell.ts";
import { checkArity, checkFunction, checkOptions, refuse } from "../shell/checks.ts";
import { createFile, createFolder, NO_HANDLES } from "./create.ts";
import { makeScoped } from "./scoped.ts";

/** How to open a file. `"write"` empties it first, and every mode but `"read"` creates it if it is missing. */
export type FileMode = "read" | "write" | "append" | "readWrite";

const MODES: Record<FileMode, Deno.OpenOptions> = {
  read: { read: true },
  write: { write: true, create: true, truncate: true },
  append: { append: true, create: true },
  readWrite: { read: true, write: true, create: true },
};
const WRITING = ["write", "append", "truncate", "create", "createNew"] as const;

/** Opens a file on behalf of `who`. It does not block, even on a FIFO. */
export async function openFile(who: string, path: PathLike, mode: FileMode | Deno.OpenOptions): Promise<Deno.FsFile> {
  const place = placeOf(who, path);
  const options = typeof mode === "string" && Object.hasOwn(MODES, mode) ? MODES[mode] : mode;
  if (typeof options !== "object") refuse(who, 'the mode "read", "write", "append" or "readWrite"', mode);
  checkOptions(`The mode of ${who}`, options, ["read", ...WRITING, "mode"]);
  if (WRITING.some((name) => options[name]) && isSpared({ targets: [place] })) {
    throw failure(`open ${place} for writing`, NO_HANDLES);
  }
  const site = siteOfCaller();
  try {
    return await gate.open(place.path, options);
  } catch (error) {
    throw blame(explain(error, `open ${place}`), site);
  }
}

/**
 * Acquires a resource, uses it, and releases it whatever happens. If `use` and `release` both fail, the error of `use`
 * is thrown and the other becomes a warning on stderr.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, Temp } from "@terrapin/shell";
 *
 * await Temp.bracket(() => $`git stash`, () => $`git stash pop`, () => $`deno test`);
 * ```
 */
export async function bracket<A, R>(
  acquire: () => A | PromiseLike<A>,
  release: (resource: A) => unknown,
  use: (resource: A) => R | PromiseLike<R>,
): Promise<R> {
  for (const step of [acquire, release, use]) checkFunction("bracket", step);
  checkArity("bracket", arguments, 3);
  const resource = await acquire();
  let result: R;
  try {
    result = await use(resource);
  } catch (error) {
    try {
      await release(resource);
    } catch (second) {
      warn(`releasing a resource failed too: ${mask(causeOf(second))}`);
    }
    throw error;
  }
  await release(resource);
  return result;
}

/**
 * Opens a file, calls `use` with it, and closes it. `mode` may also be the options of `Deno.open`.
 *
 * Permissions: read or write to the file, as the mode says.
 *
 * @example
 * ```ts
 * import { outhandle, Temp } from "@terrapin/shell";
 *
 * await Temp.withFile("app.log", "append", (file) => outhandle(file, ["started"]));
 * ```
 */
export async function withFile<R>(
  path: PathLike,
  mode: FileMode | Deno.OpenOptions,
  use: (file: Deno.FsFile) => R | PromiseLike<R>,
): Promise<R> {
  checkFunction("withFile", use);
  checkArity("withFile", arguments, 3);
  return await bracket(() => openFile("withFile", path, mode), (file) => tried(() => file.close()), use);
}

/** The same as `withFile`, since Deno has no text mode. Permissions: as for `withFile`. */
export const withBinaryFile: typeof withFile = withFile;

async function usingFile<R>(
  who: string,
  parent: PathLike | undefined,
  template: string,
  use: (path: string, file: Deno.FsFile) => R | PromiseLike<R>,
): Promise<R> {
  checkFunction(who, use);
  await using temp = await makeScoped(who, parent, template, createFile);
  return await use(temp.path, temp.file);
}

async function usingFolder<R>(
  who: string,
  parent: PathLike | undefined,
  template: string,
  use: (path: string) => R | PromiseLike<R>,
): Promise<R> {
  checkFunction(who, use);
  await using temp = await makeScoped(who, parent, template, createFolder);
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
