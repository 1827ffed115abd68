// Tells how an entry of the destination differs from that of the source.

import { disk, haveSameContent, modeOfCopy } from "../../../disk/mod.ts";
import { DryRunStopped, onWindows, world } from "../../../host/mod.ts";
import { type Change, kindOf, type MirrorJob, type Paths } from "./plan.ts";

/** The clock that gives files their times moves on within this long. */
export const TICK_MS = 12;

/** The most that differs between two entries, if anything does. */
export function differenceOf(
  paths: Paths,
  status: Deno.FileInfo,
  old: Deno.FileInfo | undefined,
  compare: MirrorJob["compare"],
): Change["differs"] | undefined {
  if (!old || kindOf(status) !== kindOf(old)) return "content";
  // Deno can set neither the times nor the owner of a link.
  if (status.isSymlink) return disk().readLink(paths.from) === disk().readLink(paths.to) ? undefined : "content";
  if (status.isFile && !seemsEqual(paths, status, old, compare)) return "content";
  const [modeDiffers, timeDiffers] = [!hasModeOf(status, old), !hasTimeOf(status, old)];
  // The other names of a file, such as those in an older snapshot, must keep their mode and time.
  if ((modeDiffers || timeDiffers) && old.isFile && (old.nlink ?? 1) > 1) return "content";
  return modeDiffers ? "mode" : timeDiffers || !hasOwnerOf(status, old) ? "status" : undefined;
}

export function hasModeOf(original: Deno.FileInfo, copy: Deno.FileInfo): boolean {
  return onWindows || modeOfCopy(original, () => copy) === (copy.mode! & 0o7777);
}

export function hasTimeOf(original: Deno.FileInfo, copy: Deno.FileInfo): boolean {
  return original.mtime?.getTime() === copy.mtime?.getTime();
}

export function hasOwnerOf(original: Deno.FileInfo, copy: Deno.FileInfo): boolean {
  return original.uid === copy.uid && original.gid === copy.gid;
}

/** Whether two regular files are taken to hold the same. What a dry run does not know is taken to differ. */
function seemsEqual(
  { from, to }: Paths,
  status: Deno.FileInfo,
  old: Deno.FileInfo,
  compare: MirrorJob["compare"],
): boolean {
  try {
    if (status.size !== old.size) return false;
    if (compare === "time" && !hasTimeOf(status, old)) return false;
    // Two files that were written within the present tick have one time, whatever they hold.
    const isFresh = Math.abs(world().now() - Number(status.mtime)) < TICK_MS;
    return (compare === "time" && !isFresh) || haveSameContent(disk(), from, to);
  } catch (error) {
    if (error instanceof DryRunStopped) return false;
    throw error;
  }
}
