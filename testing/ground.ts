// What a rehearsal's picture lies over: a root that is empty, or that holds one real folder as the working folder.

import { type DiskReader, isBeneath, join } from "../disk/mod.ts";
import { systemError } from "../disk/picture/errors.ts";
import { KIND_BITS, statusOf } from "../disk/picture/node.ts";

const NAME = "project";

/** Where a rehearsed script starts. */
export const WORKING_FOLDER = `/${NAME}`;

/** Who owns a rehearsal's files. It is the same on every machine, and so are the modes of new files. */
export const USER = { uid: 1000, gid: 1000, umask: 0o022 } as const;

function missing(): never {
  throw systemError("ENOENT");
}

/** A disk with nothing but its root, which was made at `time`. */
export function emptyGround(time: number): DiskReader {
  const times = { atime: time, mtime: time, ctime: time, birthtime: time };
  const attributes = { dev: 0, ino: 1, mode: KIND_BITS.folder | 0o755, uid: USER.uid, gid: USER.gid, nlink: 1 };
  const stat = (path: string): Deno.FileInfo =>
    path === "/"
      ? statusOf({ kind: "folder", name: path, entries: new Map() }, { ...attributes, ...times })
      : missing();
  return {
    stat,
    lstat: stat,
    readDir: () => [],
    readLink: missing,
    realPath: missing,
    open: missing,
    openAsync: () => Promise.try(missing),
    aclOf: () => undefined,
    mayExecute: () => undefined,
    may: () => true,
  };
}

/** Shows `folder` of the disk `source` as the working folder. The picture follows links itself, so none leads out. */
export function withWorkingFolder(empty: DiskReader, source: DiskReader, folder: string): DiskReader {
  const isInside = (path: string): boolean => path === WORKING_FOLDER || isBeneath(path, WORKING_FOLDER);
  const real = (path: string): string => join(folder, path.slice(WORKING_FOLDER.length + 1));
  const lstat = (path: string): Deno.FileInfo => isInside(path) ? source.lstat(real(path)) : empty.lstat(path);
  const entry = { name: NAME, isDirectory: true, isFile: false, isSymlink: false };
  // A FIFO or a device is somebody's on the other end, whom reading would affect.
  const open = (path: string): Deno.FsFile => {
    if (!lstat(path).isFile) throw systemError("EPERM", "a rehearsal opens no FIFO or device");
    return source.open(real(path));
  };
  return {
    ...empty,
    stat: lstat,
    lstat,
    readDir: (path) => isInside(path) ? source.readDir(real(path)) : [entry],
    readLink: (path) => source.readLink(real(path)),
    open,
    openAsync: (path) => Promise.try(open, path),
  };
}
