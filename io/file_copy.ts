// Copies a regular file: its bytes, and its owner, mode and times, so that nobody is let in who was kept out.

import { aclOf, dropAcl, gate, setAcl } from "../disk/mod.ts";
import { codeOf, onWindows, tried, writeAllSync } from "../host/mod.ts";
import { sliceIsOver, turn } from "../shell/mod.ts";

/** The bits of a mode that both the group and the others have, set for both. */
function sharedBits(mode: number): number {
  return (mode >> 3 & mode & 0o7) * 0o11;
}

/** Whether a file of this mode, in whichever group, is open to nobody whom a file of mode `limit` keeps out. */
function isNoMoreOpen(mode: number, limit: number): boolean {
  return (mode & 0o066 & ~sharedBits(limit)) === 0;
}

/** The set-id bits of a file that its copy may have: those for an owner or a group that the two have in common. */
export function setIdBits(original: Deno.FileInfo, copy: Deno.FileInfo): number {
  return (original.mode ?? 0) & ((copy.uid === original.uid ? 0o4000 : 0) | (copy.gid === original.gid ? 0o2000 : 0));
}

/** Gives a new copy the mode of its original, and the bits `inherited` too. */
export function copyMode(path: string, original: Deno.FileInfo, inherited: number = 0): void {
  const { mode } = original;
  if (onWindows || mode === null) return;
  gate.chmodSync(path, mode & 0o1777 | (mode & 0o6000 && setIdBits(original, Deno.statSync(path))) | inherited);
}

/** Gives a file the times of another. */
export function copyTimes(path: string, { atime, mtime }: Deno.FileInfo): void {
  try {
    if (mtime) gate.utimeSync(path, atime ?? mtime, mtime);
  } catch (error) {
    if (codeOf(error) !== "EPERM") throw error;
    const cause = "operation not permitted: it was copied, but only its owner can set its times";
    throw Object.assign(new Deno.errors.PermissionDenied(cause), { code: "EPERM" });
  }
}

/**
 * Gives the new file `path` the owner, group, mode and ACL of `model`, whose status is given. Tells whether it could
 * have both that owner and that group. What it cannot have, it makes up for with a narrower mode.
 */
export function adoptAccess(path: string, model: string, { uid, gid, mode }: Deno.FileInfo): boolean {
  if (onWindows || mode === null) return true;
  let made: Pick<Deno.FileInfo, "uid" | "gid"> = { uid, gid };
  if (!tried(() => gate.chownSync(path, uid, gid))) {
    tried(() => gate.chownSync(path, null, gid));
    made = Deno.statSync(path);
  }
  const isWhole = made.uid === uid && made.gid === gid;
  let allowed = isWhole ? 0o7777 : made.gid === gid ? 0o1777 : 0o1700 | sharedBits(mode);
  // Under an ACL, the group's bits are the most that its entries give, and not what the group itself may do.
  const acl = aclOf(model);
  if (acl && !(made.gid === gid && setAcl(path, acl))) allowed &= ~0o077;
  if (!acl && aclOf(path)) dropAcl(path);
  // Some file systems have no modes at all.
  tried(() => gate.chmodSync(path, mode & allowed));
  return isWhole;
}

/** Below this size, handing a copy to another thread takes longer than the copy. */
const SMALL_FILE = 1 << 20;
const BUFFER_BYTES = 1 << 18;
/** The least hole that a file system makes. */
const BLOCK_BYTES = 4096;

function isSparse({ size, blocks }: Deno.FileInfo): boolean {
  return blocks !== null && size - blocks * 512 >= BLOCK_BYTES;
}

/** Whether `Deno.copyFile` will do. It fills holes, and gives the copy its source's mode before the first byte. */
export function kernelMayCopy(source: Deno.FileInfo, limit?: number | null): boolean {
  const { mode } = source;
  return mode === null || (!(mode & 0o6000) && !isSparse(source) && isNoMoreOpen(mode, limit ?? 0o777));
}

/** Writes bytes, which start a buffer, at the file's position, but seeks over each whole block of zeros. */
function writeSparsely(file: Deno.FsFile, bytes: Uint8Array): void {
  const words = new Int32Array(bytes.buffer, 0, bytes.length >> 2);
  const isHole = (at: number): boolean => {
    if (at + BLOCK_BYTES > bytes.length) return false;
    for (let i = at >> 2, end = at + BLOCK_BYTES >> 2; i < end; i++) if (words[i] !== 0) return false;
    return true;
  };
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    const hole = isHole(start);
    do end += BLOCK_BYTES; while (end < bytes.length && isHole(end) === hole);
    if (hole) file.seekSync(end - start, Deno.SeekMode.Current);
    else writeAllSync(file, bytes.subarray(start, end));
  }
}

let buffer: Uint8Array | undefined;

/** Copies what lies between two positions, and yields the position reached after each step. */
function* copying(from: Deno.FsFile, to: Deno.FsFile, at: number, end: number, holes: boolean): Generator<number> {
  buffer ??= new Uint8Array(BUFFER_BYTES);
  if (at > 0 || end < Infinity) { for (const file of [from, to]) file.seekSync(at, Deno.SeekMode.Start); }
  while (at < end) {
    const length = from.readSync(buffer.subarray(0, end - at));
    if (length === null) break;
    (holes ? writeSparsely : writeAllSync)(to, buffer.subarray(0, length));
    yield at += length;
  }
  if (holes) to.truncateSync(at);
}

/**
 * Copies a file to a path that holds nothing. The copy gets the mode of its source, unless it is to replace the file
 * whose status is `replaced`: then its mode is one that lets in nobody whom that file keeps out.
 */
export async function copyContent(
  from: string,
  to: string,
  source: Deno.FileInfo,
  replaced?: Deno.FileInfo,
): Promise<void> {
  if (kernelMayCopy(source, replaced?.mode)) {
    return source.size < SMALL_FILE ? gate.copyFileSync(from, to) : await gate.copyFile(from, to);
  }
  using input = Deno.openSync(from);
  using output = gate.openSync(to, { write: true, createNew: true, mode: 0o600 });
  for (const _ of copying(input, output, 0, Infinity, isSparse(source))) if (sliceIsOver()) await turn();
  if (!replaced) copyMode(to, source);
}

/**
 * Gives an open file the content of another, and changes nothing else about it. What needs new room is written first,
 * so that a full disk leaves the old content.
 */
export function overwrite(output: Deno.FsFile, from: string): void {
  using input = Deno.openSync(from);
  const { size } = output.statSync();
  let end = 0;
  try {
    for (const reached of copying(input, output, size, Infinity, isSparse(input.statSync()))) end = reached;
  } catch (error) {
    tried(() => output.truncateSync(size));
    throw error;
  }
  for (const reached of copying(input, output, 0, size, false)) end = Math.max(end, reached);
  output.truncateSync(end);
}

/** Whether two files hold the same bytes. */
export function haveSameContent(a: string, b: string): boolean {
  using first = Deno.openSync(a);
  using second = Deno.openSync(b);
  if (first.statSync().size !== second.statSync().size) return false;
  const [left, right] = [new Uint8Array(BUFFER_BYTES), new Uint8Array(BUFFER_BYTES)];
  for (;;) {
    const length = first.readSync(left);
    if (length !== second.readSync(right)) return false;
    if (length === null) return true;
    for (let i = 0; i < length; i++) if (left[i] !== right[i]) return false;
  }
}
