// Whether something is at a path.

import { type PathLike, statusIfAny } from "../../disk/mod.ts";
import { checkArity, checkFlag, optionsIn } from "../../shell/mod.ts";
import { onPath } from "./look.ts";

/** Options of `testpath`. */
export interface TestOptions {
  /** With `false`, a link counts as something, even if it leads nowhere. */
  follow?: boolean;
}

async function probe(who: string, path: PathLike, options?: TestOptions): Promise<Deno.FileInfo | undefined> {
  return path === "" ? undefined : await onPath(who, "test", path, (name) => statusIfAny(name, options));
}

/**
 * Tells whether a path leads to a regular file, like `test -f`. A missing permission throws, and is never a "no".
 *
 * Permissions: read to the path.
 *
 * @example
 * ```ts
 * import { lstree, testfile } from "@terrapin/shell";
 *
 * const files = lstree("src").filter(testfile);
 * ```
 */
export async function testfile(path: PathLike): Promise<boolean> {
  checkArity("testfile", arguments, 1);
  return (await probe("testfile", path))?.isFile ?? false;
}

/** Like `testfile`, for a directory. Permissions: read to the path. */
export async function testdir(path: PathLike): Promise<boolean> {
  checkArity("testdir", arguments, 1);
  return (await probe("testdir", path))?.isDirectory ?? false;
}

/**
 * Like `testfile`, for anything at all. A dangling link leads nowhere, and counts only with `{ follow: false }`.
 *
 * Permissions: read to the path.
 */
export function testpath(path: PathLike, options?: TestOptions): Promise<boolean>;
/** The form that serves as a callback. Permissions: read to the path. */
export function testpath(path: PathLike): Promise<boolean>;
export async function testpath(path: PathLike): Promise<boolean> {
  const options = optionsIn<TestOptions>("testpath", arguments, 1, ["follow"], { followSymlinks: "write follow" });
  checkFlag("The follow of testpath", options.follow);
  return await probe("testpath", path, options) !== undefined;
}
