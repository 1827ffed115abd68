// Tells whether two paths are one file. Deno gives an inode number as a double, so numbers above 2^53, which overlayfs
// and NTFS hand out, collide. Such a file is known by its real path, and its hard links pass for other files.

import { absolute, join, nameOf, parentOf } from "./path.ts";
import { disk } from "./present.ts";
import { peek } from "./status.ts";

/** The path without links, but for the last name if the status is that of a link itself. */
function realEntry(path: string, { isSymlink }: Deno.FileInfo): string {
  const whole = absolute(path);
  if (!isSymlink) return disk().realPath(whole);
  const folder = parentOf(whole);
  return peek(folder, (disk) => join(disk.realPath(folder), nameOf(whole))) ?? whole;
}

/** A text that two different files never share. `status` is what `stat` or `lstat` gave for the path. */
export function identityOf(path: string, status: Deno.FileInfo): string {
  return status.ino && Number.isSafeInteger(status.ino) ? inodeOf(status) : realEntry(path, status);
}

/** A text that all the names of one file share, and that other files may share too. */
export function inodeOf({ dev, ino }: Deno.FileInfo): string {
  return `${dev}:${ino}`;
}

/** Whether two paths, each with its status, are known to be one file. */
export function isSameFile(a: string, ofA: Deno.FileInfo, b: string, ofB: Deno.FileInfo): boolean {
  return ofA.dev === ofB.dev && ofA.ino === ofB.ino && identityOf(a, ofA) === identityOf(b, ofB);
}

/** Like `isSameFile`, but two hard links to one file are different entries. */
export function isSameEntry(a: string, ofA: Deno.FileInfo, b: string, ofB: Deno.FileInfo): boolean {
  if (!isSameFile(a, ofA, b, ofB)) return false;
  return ofA.isDirectory || (ofA.nlink ?? 1) === 1 || realEntry(a, ofA) === realEntry(b, ofB);
}
