// What a rehearsal's picture lies over: a root that is empty, or that holds one real folder as the working folder.

import { disk, type DiskReader, isAbsolute, isBeneath, join, type PathLike, placeOf } from "../disk/mod.ts";
import { systemError } from "../disk/picture/errors.ts";
import { KIND_BITS, statusOf } from "../disk/picture/node.ts";
import { attempt } from "../host/mod.ts";

const NAME = "project";

/** Where a rehearsed script starts. */
export const WORKING_FOLDER = `/${NAME}`;

/** Who owns a rehearsal's files. It is the same on every machine, and so are the modes of new files. */
export const USER = { uid: 1000, gid: 1000, umask: 0o022 } as const;

/** The devices that can be opened, with the stream that each stands for. No folder lists them. */
export const DEVICES: ReadonlyMap<string, "stdin" | "stdout" | "stderr" | undefined> = new Map([
  ["/dev/null", undefined],
  ["/dev/stdin", "stdin"],
  ["/dev/stdout", "stdout"],
  ["/dev/stderr", "stderr"],
]);

const DEVICE_MODE = 0o020666;

/** Makes a path of the world's description absolute. */
export function inWorkingFolder(path: string): string {
  return isAbsolute(path) ? path : join(WORKING_FOLDER, path);
}

/** The ground of a rehearsal that starts at `time`. `opened` gets the real files that it opens. */
export function groundOf(from: PathLike | undefined, time: number, opened: DisposableStack): DiskReader {
  if (from === undefined) return emptyGround(time);
  const place = placeOf("The from of rehearse", from);
  attempt(`rehearse from ${place}`, () => disk().stat(join(place.path, ".")));
  return withWorkingFolder(emptyGround(time), disk(), place.absolute, opened);
}

function missing(): never {
  throw systemError("ENOENT");
}

function emptyGround(time: number): DiskReader {
  const paths = ["/", "/dev", ...DEVICES.keys()];
  const times = { atime: time, mtime: time, ctime: time, birthtime: time };
  const stat = (path: string): Deno.FileInfo => {
    if (!paths.includes(path)) missing();
    const attributes = { dev: 0, ino: paths.indexOf(path) + 1, uid: USER.uid, gid: USER.gid, nlink: 1, ...times };
    if (DEVICES.has(path)) {
      return { ...statusOf({ kind: "special" }, { ...attributes, mode: DEVICE_MODE }), isCharDevice: true, size: 0 };
    }
    return statusOf({ kind: "folder", name: path, entries: new Map() }, {
      ...attributes,
      mode: KIND_BITS.folder | 0o755,
    });
  };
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
function withWorkingFolder(empty: DiskReader, source: DiskReader, folder: string, opened: DisposableStack): DiskReader {
  const isInside = (path: string): boolean => path === WORKING_FOLDER || isBeneath(path, WORKING_FOLDER);
  const real = (path: string): string => join(folder, path.slice(WORKING_FOLDER.length + 1));
  const lstat = (path: string): Deno.FileInfo =>
    isInside(path) ? { ...source.lstat(real(path)), uid: USER.uid, gid: USER.gid } : empty.lstat(path);
  const entry = { name: NAME, isDirectory: true, isFile: false, isSymlink: false };
  // A FIFO or a device is somebody's on the other end, whom reading would affect.
  const open = (path: string): Deno.FsFile => {
    if (opened.disposed) throw new Error("The rehearsal is over");
    if (!lstat(path).isFile) throw systemError("EPERM", "a rehearsal opens no FIFO or device");
    return opened.use(source.open(real(path)));
  };
  return {
    ...empty,
    stat: lstat,
    lstat,
    readDir: (path) => isInside(path) ? source.readDir(real(path)) : path === "/" ? [entry] : [],
    readLink: (path) => source.readLink(real(path)),
    open,
    openAsync: (path) => Promise.try(open, path),
  };
}
