// Hands the owner, mode and times of one file to its copy or its replacement, and lets nobody in who was kept out.

import { codeOf, tried } from "../host/errors.ts";
import { gate } from "../host/gate/gate.ts";
import { aclOf, dropAcl, setAcl } from "../host/gate/libc.ts";
import { onWindows } from "../host/path.ts";

/** The bits of a mode that both the group and the others have, set for both. */
function sharedBits(mode: number): number {
  return (mode >> 3 & mode & 0o7) * 0o11;
}

/** Whether a file of this mode, in whichever group, is open to nobody whom a file of mode `limit` keeps out. */
export function isNoMoreOpen(mode: number, limit: number): boolean {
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
