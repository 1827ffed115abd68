// The machine's own file system.

import { ifPresent, isGranted, onWindows } from "../../host/mod.ts";
import type { Disk } from "../disk.ts";
import { isAbsolute, join, parentOf } from "../path.ts";
import { copyRegularFile } from "./copy.ts";
import { openDescriptor } from "./descriptor.ts";
import { gate, guard } from "./gate.ts";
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
  open: (path, options?: Deno.OpenOptions) => gate.openSync(path, options ?? { read: true }),
  openAsync: (path, options?: Deno.OpenOptions) => gate.open(path, options ?? { read: true }),
  mkdir: (path, options) => gate.mkdirSync(path, options),
  remove: (path, options) => gate.removeSync(path, options),
  removeTree: (path) => gate.remove(path, { recursive: true }),
  rename: (from, to) => gate.renameSync(from, to),
  link: (from, to) => gate.linkSync(from, to),
  symlink: (text, path) => Deno.symlinkSync(text, guard(path, "entry"), linkOptions(text, path)),
  chmod: (path, mode) => gate.chmodSync(path, mode),
  chown: (path, uid, gid) => gate.chownSync(path, uid, gid),
  utime: (path, atime, mtime) => gate.utimeSync(path, atime, mtime),
  copyFile: async (from, to, source, replaced) => await copyRegularFile(from, guard(to, "target"), source, replaced),
  aclOf,
  setAcl: (path, acl) => setAcl(guard(path, "target"), acl),
  mayExecute,
  descriptorOf: (file, path, append) => openDescriptor(file, guard(path, "target"), append),
  may: (name, path) => isGranted({ name, path }),

  // Deno gives away where the folder is to anyone who may write there.
  temporaryFolder(): string {
    const probe = Deno.makeTempDirSync();
    Deno.removeSync(probe);
    return parentOf(probe);
  },
};
