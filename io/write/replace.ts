// The ways in which finished content takes the place of a file.

import { adoptAccess, danglingEnd, disk, overwrite, statusIfAny } from "../../disk/mod.ts";
import { codeOf, tried } from "../../host/mod.ts";

/** The error for a destination that is taken, and must be left alone. */
export function destinationExists(path: string): Error {
  const cause = `the destination exists already${danglingEnd(path) ? ": it is a dangling link" : ""}`;
  return Object.assign(new Deno.errors.AlreadyExists(cause), { code: "EEXIST" });
}

/** Renames, unless something is at `to`. For a regular file, not even another process can slip in between. */
export function renameExclusively(from: string, to: string): void {
  if (disk().lstat(from).isFile && tried(() => disk().link(from, to))) {
    try {
      return disk().remove(from);
    } catch (error) {
      tried(() => disk().remove(to));
      throw error;
    }
  }
  if (statusIfAny(to, { follow: false })) throw destinationExists(to);
  disk().rename(from, to);
}

/**
 * Renames `draft` over the regular file `target`, and tells whether it could. It cannot if that is a mount point, as
 * containers often have, or with `needsOwner` if the draft cannot be given the owner and group in `access`.
 */
export function renameOver(
  draft: string,
  target: string,
  access: Deno.FileInfo | undefined,
  { needsOwner }: { needsOwner: boolean },
): boolean {
  if (access && !adoptAccess(draft, target, access) && needsOwner) return false;
  try {
    disk().rename(draft, target);
    return true;
  } catch (error) {
    if (codeOf(error) === "EBUSY") return false;
    throw error;
  }
}

/** Gives an open file the content of `from`, and closes it. It keeps its owner, and all its names see the change. */
export function writeInto(file: Deno.FsFile, from: string): void {
  using output = file;
  using input = disk().open(from);
  overwrite(output, input);
}
