// Questions about one path: whether it is there, where it leads, and its status under turtle's names for the fields.

import { isSeparator, type PathLike, placeOf } from "../../disk/mod.ts";
import { codeOf, explain, failure, isMissing } from "../../host/mod.ts";
import { checkArity, refuse, sliceIsOver, turn } from "../../shell/mod.ts";

/**
 * Makes one quick call on a path, for the function `who`. The call is synchronous, which is several times faster than
 * handing it to another thread, and the event loop gets a turn whenever a slice is used up.
 */
export async function onPath<T>(who: string, verb: string, given: PathLike, call: (path: string) => T): Promise<T> {
  const place = placeOf(who, given);
  if (place.given === "") throw failure(`${verb} ${place}`, "the path is empty", Deno.errors.NotFound);
  let result: T;
  try {
    result = call(place.path);
  } catch (error) {
    throw explain(error, `${verb} ${place}`);
  }
  if (sliceIsOver()) await turn();
  return result;
}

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
  return await onPath("stat", "get the status of", path, Deno.statSync);
}

/** Like `stat`, but gives the status of a link itself. Permissions: read to the path. */
export async function lstat(path: PathLike): Promise<Deno.FileInfo> {
  checkArity("lstat", arguments, 1);
  return await onPath("lstat", "get the status of", path, Deno.lstatSync);
}

function checked(who: string, status: Deno.FileInfo, given: IArguments): Deno.FileInfo {
  checkArity(who, given, 1);
  return typeof status?.isFile === "boolean"
    ? status
    : refuse(who, "a status", status, `write ${who}(await stat(path))`);
}

function timeIn(who: string, status: Deno.FileInfo, given: IArguments, field: "atime" | "mtime" | "ctime"): Date {
  const time = checked(who, status, given)[field];
  if (time === null) throw new Deno.errors.NotSupported(`${who} has no answer: this system does not record that time`);
  return time;
}

/** The size in bytes. Permissions: none. */
export function fileSize(status: Deno.FileInfo): number {
  return checked("fileSize", status, arguments).size;
}

/** When the file was last read. Permissions: none. */
export function accessTime(status: Deno.FileInfo): Date {
  return timeIn("accessTime", status, arguments, "atime");
}

/** When the file's content last changed. Permissions: none. */
export function modificationTime(status: Deno.FileInfo): Date {
  return timeIn("modificationTime", status, arguments, "mtime");
}

/** When the file's content, mode, owner or number of links last changed. Permissions: none. */
export function statusChangeTime(status: Deno.FileInfo): Date {
  return timeIn("statusChangeTime", status, arguments, "ctime");
}

/** Whether it is a block device. Permissions: none. */
export function isBlockDevice(status: Deno.FileInfo): boolean {
  return checked("isBlockDevice", status, arguments).isBlockDevice === true;
}

/** Whether it is a character device. Permissions: none. */
export function isCharacterDevice(status: Deno.FileInfo): boolean {
  return checked("isCharacterDevice", status, arguments).isCharDevice === true;
}

/** Whether it is a FIFO. Permissions: none. */
export function isNamedPipe(status: Deno.FileInfo): boolean {
  return checked("isNamedPipe", status, arguments).isFifo === true;
}

/** Whether it is a regular file. Permissions: none. */
export function isRegularFile(status: Deno.FileInfo): boolean {
  return checked("isRegularFile", status, arguments).isFile;
}

/** Whether it is a directory. Permissions: none. */
export function isDirectory(status: Deno.FileInfo): boolean {
  return checked("isDirectory", status, arguments).isDirectory;
}

/** Whether it is a symbolic link, which only a status from `lstat` can be. Permissions: none. */
export function isSymbolicLink(status: Deno.FileInfo): boolean {
  return checked("isSymbolicLink", status, arguments).isSymlink;
}

/** Whether it is a socket. Permissions: none. */
export function isSocket(status: Deno.FileInfo): boolean {
  return checked("isSocket", status, arguments).isSocket === true;
}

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
