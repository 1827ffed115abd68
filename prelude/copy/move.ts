import {
  disk,
  inodeOf,
  isSameEntry,
  isSameFile,
  isSeparator,
  leadsThrough,
  statusIfAny,
  trimEnd,
} from "../../disk/mod.ts";
import { causeOf, codeOf, explain, failure, quote, tried } from "../../host/mod.ts";
import { beside } from "../../io/write/beside.ts";
import { renameExclusively } from "../../io/write/replace.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";
import {
  blamingFolder,
  checkNoFinalSlash,
  checkNotWithin,
  checkVacant,
  destinationIsFolder,
  statusOfSource,
  type Transfer,
} from "./checks.ts";
import { TreeCopier } from "./tree_copier.ts";

const HARD_LINKS = "they are hard links to the same file: use rm to drop one of the names";

/** Does the work of `mv`. */
export async function move(job: Transfer): Promise<void> {
  const [from, to] = [trimEnd(job.from), trimEnd(job.to)];
  const source = statusOfSource(job, "lstat");
  checkVacant(job);
  const target = statusIfAny(to, { follow: false });
  // This does nothing, except to change the case of a name where case makes no difference.
  if (target && isSameEntry(from, source, to, target)) return void tried(() => disk().rename(from, to));
  if (target && isSameFile(from, source, to, target)) throw failure(job.action, HARD_LINKS);
  checkDestination(job, source, target);
  const rename = job.overwrite ? (from: string, to: string): void => disk().rename(from, to) : renameExclusively;
  try {
    rename(from, to);
  } catch (error) {
    if (codeOf(error) !== "EXDEV") throw blamingFolder(error, job);
    const copier = new TreeCopier(job);
    await using draft = beside(to, () => ({}));
    await copier.copy(draft.path, source);
    rename(draft.path, to);
    return await removeCopied(job, copier);
  }
  // Renaming one hard link to another does nothing, and a large inode number does not tell that they are such.
  const mayBeLinked = target && inodeOf(source) === inodeOf(target);
  if (mayBeLinked && statusIfAny(from, { follow: false })) throw failure(job.action, HARD_LINKS);
}

function checkDestination(job: Transfer, source: Deno.FileInfo, target: Deno.FileInfo | undefined): void {
  const { from, to, action } = job;
  if (source.isDirectory) checkNotWithin(job);
  // One link may take the place of another, which is how a link to a folder is switched in one step.
  const swapsLinks = source.isSymlink && target?.isSymlink && !isSeparator(to.at(-1));
  if (!swapsLinks && statusIfAny(to)?.isDirectory) throw destinationIsFolder(job);
  if (!source.isDirectory) checkNoFinalSlash(job);
  if (source.isDirectory && target) throw failure(action, "a folder cannot replace a file", Deno.errors.NotADirectory);
  if (source.isSymlink && target && leadsThrough(trimEnd(from), trimEnd(to), target)) {
    throw failure(action, "they are the same file: the source is a link to the destination");
  }
}

/** Whether a file was written or replaced since: even by its own copy, as happens if two mounts show one folder. */
function hasChanged(before: Deno.FileInfo, now: Deno.FileInfo): boolean {
  const differs = (time: "mtime" | "birthtime"): boolean => before[time]?.getTime() !== now[time]?.getTime();
  // On overlayfs, removing one of a file's hard links can give it a new time of birth.
  return before.size !== now.size || differs("mtime") || (before.nlink === 1 && differs("birthtime"));
}

/** Removes exactly what was copied, so that whatever was added or changed meanwhile stays. */
async function removeCopied({ action }: Transfer, copier: TreeCopier): Promise<void> {
  const { copied } = copier;
  for (const { path, status: { isDirectory, mode } } of copied) {
    if (isDirectory && mode && !(mode & 0o200)) tried(() => disk().chmod(path, mode & 0o7777 | 0o700));
  }
  for (const { path, status } of copied.toReversed()) {
    if (sliceIsOver()) await turn();
    try {
      if (!status.isDirectory && hasChanged(status, disk().lstat(path))) {
        throw new Error("it has changed");
      }
      disk().remove(path);
    } catch (error) {
      const left = quote(copier.given(path));
      throw explain(error, action, `the copy is in place, but ${left} was not removed: ${causeOf(error)}`);
    }
  }
}
