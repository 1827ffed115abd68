// Questions about one path: its status, and where it leads.

import { disk, type PathLike } from "../../disk/mod.ts";
import { checkArity, refuse } from "../../shell/mod.ts";
import { modificationTime } from "./fields.ts";
import { onPath } from "./look.ts";

/**
 * Gives the status of a file, following links.
 *
 * Permissions: read to the path.
 *
 * @example
 * ```ts
 * import { fileSize, stat } from "@terrapin/shell";
 *
 * const size = fileSize(await stat("app.log"));
 * ```
 */
export async function stat(path: PathLike): Promise<Deno.FileInfo> {
  checkArity("stat", arguments, 1);
  return await onPath("stat", "get the status of", path, (name) => disk().stat(name));
}

/** Like `stat`, but gives the status of a link itself. Permissions: read to the path. */
export async function lstat(path: PathLike): Promise<Deno.FileInfo> {
  checkArity("lstat", arguments, 1);
  return await onPath("lstat", "get the status of", path, (name) => disk().lstat(name));
}

/** Gives the text of a symbolic link. Permissions: read to the path. */
export async function readlink(path: PathLike): Promise<string> {
  checkArity("readlink", arguments, 1);
  return await onPath("readlink", "read the link", path, (link) => {
    if (!disk().lstat(link).isSymlink) throw new Error("it is not a symbolic link");
    return disk().readLink(link);
  });
}

/** Gives the absolute form of an existing path, with no links in it. Permissions: read to the path. */
export async function realpath(path: PathLike): Promise<string> {
  checkArity("realpath", arguments, 1);
  return await onPath("realpath", "resolve", path, (name) => disk().realPath(name));
}

/** Tells whether an existing path is anything but a symbolic link. Permissions: read to the path. */
export async function isNotSymbolicLink(path: PathLike): Promise<boolean> {
  checkArity("isNotSymbolicLink", arguments, 1);
  return await onPath("isNotSymbolicLink", "test", path, (name) => !disk().lstat(name).isSymlink);
}

/** Gives the time at which a file was last modified. Permissions: read to the path. */
export async function datefile(path: PathLike): Promise<Date> {
  checkArity("datefile", arguments, 1);
  return await onPath("datefile", "get the date of", path, (name) => modificationTime(disk().stat(name)));
}

/** Gives the size of one file in bytes. For all that a folder holds, use `dutree`. Permissions: read to the path. */
export async function du(path: PathLike): Promise<number> {
  checkArity("du", arguments, 1);
  return await onPath("du", "get the size of", path, (name) => disk().stat(name).size);
}

async function modifiedSince(who: string, date: Date, path: PathLike, given: IArguments): Promise<number> {
  checkArity(who, given, 2);
  if (!(date instanceof Date) || Number.isNaN(date.getTime())) refuse(who, "a Date, and then a path", date);
  return modificationTime(await onPath(who, "get the date of", path, (name) => disk().lstat(name))).getTime() -
    date.getTime();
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
