// Copies a file's owner, mode and times, so that nobody is let in who was kept out.

import { codeOf, onWindows, tried } from "../host/mod.ts";
import { modeOfCopy, sharedBits } from "./mode_bits.ts";
import { disk } from "./present.ts";

/** Gives a new copy the mode of its original, and the bits `inherited` too. */
export function copyMode(path: string, original: Deno.FileInfo, inherited: number = 0): void {
  if (!onWindows) disk().chmod(path, modeOfCopy(original, () => disk().stat(path)) | inherited);
}

/** Gives a file the times of another. */
export function copyTimes(path: string, { atime, mtime }: Deno.FileInfo): void {
  try {
    if (mtime) disk().utime(path, atime ?? mtime, mtime);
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
  if (!tried(() => disk().chown(path, uid, gid))) {
    tried(() => disk().chown(path, null, gid));
    made = disk().stat(path);
  }
  const isWhole = made.uid === uid && made.gid === gid;
  let allowed = isWhole ? 0o7777 : made.gid === gid ? 0o1777 : 0o1700 | sharedBits(mode);
  // Under an ACL, the group's bits are the most that its entries give, and not what the group itself may do.
  const acl = disk().aclOf(model);
  if (acl && !(made.gid === gid && disk().setAcl(path, acl))) allowed &= ~0o077;
  if (!acl && disk().aclOf(path)) disk().setAcl(path, undefined);
  // Some file systems have no modes at all.
  tried(() => disk().chmod(path, mode & allowed));
  return isWhole;
}
