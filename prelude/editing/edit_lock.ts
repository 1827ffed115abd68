// Keeps the edits of other processes out of the gap between checking that a file is unchanged and replacing it.
//
// The lock is not on the file itself, where flock(1) or the script may hold one for as long as they like. It is on an
// empty file beside it, which exists only during that gap. The system releases the lock of a process that is killed.

import { disk, inodeOf, join, statusIfAny, statusOfOpen } from "../../disk/mod.ts";
import { attempt, codeOf, ifPresent, quote } from "../../host/mod.ts";
import { scoped } from "../../temp/scoped.ts";

/** The errors of a file system that has no locks. There an edit has only its check to go by. */
const NO_LOCKS = ["ENOLCK", "ENOSYS", "ENOTSUP", "EOPNOTSUPP"];

/**
 * Runs `work` while no other edit can replace the file with this status, which lies in `folder`. It must be quick and
 * synchronous, because the others block their threads as they wait.
 */
export function withEditLock(folder: string, { ino }: Deno.FileInfo, action: string, work: () => void): void {
  // Two edits can both pass their checks only if they have read the same inode, by whatever name.
  const path = join(folder, `.terrapin-${ino}.lock`);
  const lock = scoped(
    path,
    () => ({ path, held: attempt(`${action} under the lock ${quote(path)}`, () => acquire(path)) }),
    path,
  );
  // These end in reverse order: the file must be gone before closing it lets the next edit in.
  using _held = lock.held;
  using _entry = lock;
  work();
}

function acquire(path: string): Deno.FsFile {
  for (;;) {
    const file = createOrOpen(path);
    if (!file) continue;
    let isHeld = false;
    try {
      lockIfPossible(file);
      // The last holder has removed the file, unless it was killed. A lock on a removed file excludes nobody.
      const present = statusIfAny(path, { follow: false });
      isHeld = present !== undefined && inodeOf(present) === inodeOf(statusOfOpen(file, path));
      if (isHeld) return file;
    } finally {
      if (!isHeld) file.close();
    }
  }
}

/** Gives nothing if the file was there and has just gone. It follows no link, and can open another user's file. */
function createOrOpen(path: string): Deno.FsFile | undefined {
  try {
    return disk().open(path, { createNew: true, write: true });
  } catch (error) {
    if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
  }
  return ifPresent(() => {
    if (!disk().lstat(path).isFile) throw new Error("that is not a regular file");
    return disk().open(path);
  });
}

function lockIfPossible(file: Deno.FsFile): void {
  try {
    file.lockSync(true);
  } catch (error) {
    if (!NO_LOCKS.includes(codeOf(error) ?? "")) throw error;
  }
}
