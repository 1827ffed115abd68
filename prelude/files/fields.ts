// The fields of a status, under turtle's names.

import { checkArity, refuse } from "../../shell/mod.ts";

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
