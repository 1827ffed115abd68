// Questions about one path.

import { codeOf, isMissing } from "../../host/errors.ts";
import { isSeparator, type PathLike } from "../../host/path.ts";
import { checkArity, refuse } from "../../shell/checks.ts";
import { modificationTime, onPath } from "./status.ts";

/** The status of what a path leads to, or `undefined` if it leads nowhere. */
export function statusIfAny(path: string): Deno.FileInfo | undefined {
  try {
    const status = Deno.statSync(path);
    // Under narrow permissions Deno drops a final slash, which only a directory may have.
    return status.isDirectory || !isSeparator(path.at(-1)) ? status : undefined;
  } catch (error) {
    if (!isMissing(error) && codeOf(error) !== "ELOOP") throw error;
  }
}

async function probe(who: string, path: PathLike, given: IArguments): Promise<Deno.FileInfo | undefined> {
  checkArity(who, given, 1);
  return path === "" ? undefined : await onPath(who, "test", path, statusIfAny);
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
  return (await probe("testfile", path, arguments))?.isFile ?? false;
}

/** Like `testfile`, for a directory. Permissions: read to the path. */
export async function testdir(path: PathLike): Promise<boolean> {
  return (await probe("testdir", path, arguments))?.isDirectory ?? false;
}

/** Like `testfile`, for anything at all. A dangling link leads nowhere. Permissions: read to the path. */
export async function testpath(path: PathLike): Promise<boolean> {
  return await probe("testpath", path, arguments) !== undefined;
}

/** Gives the text of a symbolic link. Permissions: read to the path. */
export async function readlink(path: PathLike): Promise<string> {
  checkArity("readlink", arguments, 1);
  return await onPath("readlink", "read the link", path, (link) => {
    if (!Deno.lstatSync(link).isSymlink) throw new Error("it is not a symbolic link");
    return Deno.readLinkSync(link);
  });
}

/** Gives the absolute form of an existing path, with no links in it. Permissions: read to the path. */
export async function realpath(path: PathLike): Promise<string> {
  checkArity("realpath", arguments, 1);
  return await onPath("realpath", "resolve", path, Deno.realPathSync);
}

/** Tells whether an existing path is anything but a symbolic link. Permissions: read to the path. */
export async function isNotSymbolicLink(path: PathLike): Promise<boolean> {
  checkArity("isNotSymbolicLink", arguments, 1);
  return await onPath("isNotSymbolicLink", "test", path, (name) => !Deno.lstatSync(name).isSymlink);
}

/** Gives the time at which a file was last modified. Permissions: read to the path. */
export async function datefile(path: PathLike): Promise<Date> {
  checkArity("datefile", arguments, 1);
  return await onPath("datefile", "get the date of", path, (name) => modificationTime(Deno.statSync(name)));
}

/** Gives the size of one file in bytes. For all that a folder holds, use `dutree`. Permissions: read to the path. */
export async function du(path: PathLike): Promise<number> {
  checkArity("du", arguments, 1);
  return await onPath("du", "get the size of", path, (name) => Deno.statSync(name).size);
}

async function modifiedSince(who: string, date: Date, path: PathLike, given: IArguments): Promise<number> {
  checkArity(who, given, 2);
  if (!(date instanceof Date) || Number.isNaN(date.getTime())) refuse(who, "a Date, and then a path", date);
  return modificationTime(await onPath(who, "get the date of", path, Deno.lstatSync)).getTime() - date.getTime();
}

/**
 * Tells whether a file, or a link itself, was last modified after a date.
 *
 * Permissions: read to the path.
 *
 * @example
 * ```ts
 * import { cmin, datefile, lstree } from "@terrapin/shell";
 *
 * const built = await datefile("dist/app.js");
 * const stale = await lstree("src").filter((path) => cmin(built, path)).first() !== undefined;
 * ```
 */
export async function cmin(date: Date, path: PathLike): Promise<boolean> {
  return await modifiedSince("cmin", date, path, arguments) > 0;
}

/** Like `cmin`, but tells whether it was last modified before the date. Permissions: read to the path. */
export async function cmax(date: Date, path: PathLike): Promise<boolean> {
  return await modifiedSince("cmax", date, path, arguments) < 0;
}
