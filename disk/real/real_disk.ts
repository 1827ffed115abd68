// The machine's own file system.

import { ifPresent, isGranted, onWindows } from "../../host/mod.ts";
import type { Disk } from "../disk.ts";
import { isAbsolute, join, parentOf } from "../path.ts";
import { removeOwn } from "../remove_own.ts";
import { copyRegularFile } from "./copy.ts";
import { openDescriptor } from "./descriptor.ts";
import { aclOf, mayExecute, setAcl } from "./libc.ts";

/** Windows has two kinds of link, and Deno looks for a relative target from the working directory to choose one. */
function linkOptions(text: string, path: string): Deno.SymlinkOptions | undefined {
  if (!onWindows) return undefined;
  const target = isAbsolute(text) ? text : join(parentOf(path), text);
  return { type: ifPresent(() => Deno.statSync(target))?.isDirectory ? "dir" : "file" };
}

/** Each call is Deno's own. */
export const realDisk: Disk = {
  stat: (path) => Deno.statSync(path),
  lstat: (path) => Deno.lstatSync(path),
  readDir: (path) => Deno.readDirSync(path),
  readLink: (path) => Deno.readLinkSync(path),
  realPath: (path) => Deno.realPathSync(path),
  open: (path, options?: Deno.OpenOptions) => Deno.openSync(path, options),
  openAsync: (path, options?: Deno.OpenOptions) => Deno.open(path, options),
  mkdir: (path, options) => Deno.mkdirSync(path, options),
  remove: (path, options) => Deno.removeSync(path, options),
  removeTree: (path) => Deno.remove(path, { recursive: true }),
  rename: (from, to) => Deno.renameSync(from, to),
  link: (from, to) => Deno.linkSync(from, to),
  symlink: (text, path) => Deno.symlinkSync(text, path, linkOptions(text, path)),
  chmod: (path, mode) => Deno.chmodSync(path, mode),
  chown: (path, uid, gid) => Deno.chownSync(path, uid, gid),
  utime: (path, atime, mtime) => Deno.utimeSync(path, atime, mtime),
  copyFile: copyRegularFile,
  aclOf,
  setAcl,
  mayExecute,
  descriptorOf: openDescriptor,
  // Deno keeps an object for each path that it is asked about, so it is first asked about all.
  may: (name, path) => isGranted({ name }) || isGranted({ name, path }),
  openLock: (path) => Deno.openSync(path, { append: true, create: true }),
  forPeeking: () => realDisk,
  folderForTemporary: (folder) => folder,
  claim: (path) => ({ isReal: true, keep: () => true, discard: () => removeOwn(realDisk, path) }),

  // Deno gives away where the folder is to anyone who may write there.
  temporaryFolder(): string {
    const probe = Deno.makeTempDirSync();
    Deno.removeSync(probe);
    return parentOf(probe);
  },
};
