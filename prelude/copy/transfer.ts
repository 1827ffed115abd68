// Runs a copy or a move, or in a dry run prints the command that would.

import {
  gate,
  inodeOf,
  isExcused,
  isSameEntry,
  isSameFile,
  isSeparator,
  isSpared,
  join,
  nameOf,
  parentOf,
  report,
  streamAt,
  trimEnd,
  visibleStatus,
} from "../../disk/mod.ts";
import {
  causeOf,
  codeOf,
  explain,
  failure,
  ifPresent,
  isDry,
  isGranted,
  onDemand,
  quote,
  tried,
} from "../../host/mod.ts";
import { beside, checkWritable, Draft, renameExclusively } from "../../io/draft.ts";
import { copyContent } from "../../io/file_copy.ts";
import { FileReader } from "../../io/file_reader.ts";
import { standardStreamAt, writeToPath } from "../../io/path_writer.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";
import { leadsThrough } from "../files/make_link.ts";
import { statusIfAny } from "../files/status.ts";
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

const commands = onDemand(() => import("./command.ts"));

/** Whether `cp` or `mv` is to put the source inside the destination. */
function goesInside({ who, to }: Transfer): boolean {
  if (!isSeparator(to.at(-1)) || (who !== "cp" && who !== "mv")) return false;
  if (isDry() && !isGranted({ name: "read", path: to })) return false;
  return statusIfAny(to) !== undefined;
}

function isSkipped({ who, source, destination, from }: Transfer): boolean {
  if (!isDry()) return false;
  if (who === "mv") return isSpared({ entries: [source, destination] });
  if (isSpared({ targets: [destination] }) && !standardStreamAt(destination)) return true;
  // Outside the temporaries, a skipped action may be all that keeps the source from existing.
  return isSpared({ targets: [source] }) && !ifPresent(() => Deno.statSync(from));
}

async function perform(job: Transfer): Promise<void> {
  if (job.who === "cp") await copyFile(job);
  else if (job.who === "mv") await move(job);
  else await copyTree(job);
}

/** Does the work of `cp`, `cptree`, `cptreeL` and `mv`. */
export async function transfer(job: Transfer): Promise<void> {
  if (goesInside(job)) {
    const name = nameOf(job.source.given);
    const destination = job.destination.at(join(job.destination.given, name));
    job = { ...job, to: join(job.to, name), destination, goesInside: true };
  }
  try {
    if (!isSkipped(job)) return await perform(job);
  } catch (error) {
    if (!isExcused(error)) throw error;
  }
  report(await (await commands()).commandFor(job));
}

/** Does the work of `cp`. */
async function copyFile(job: Transfer): Promise<void> {
  const { from, to, action } = job;
  const source = statusOfSource(job, Deno.statSync);
  if (source.isDirectory) throw failure(action, "the source is a directory: use cptree", Deno.errors.IsADirectory);
  if (!source.isFile) {
    throw failure(action, "the source is not a regular file: to read it, use Bytes.output(to, Bytes.input(from))");
  }
  checkVacant(job);
  const isStream = streamAt(to) !== undefined;
  const target = isStream ? visibleStatus(to) : ifPresent(() => Deno.statSync(to));
  if (target?.isDirectory) throw destinationIsFolder(job);
  checkNoFinalSlash(job);
  if (target && isSameFile(from, source, to, target)) throw failure(action, "they are the same file");
  if (isStream || (target && !target.isFile)) {
    return await writeToPath(job.destination, "truncate", () => new FileReader(job.source).bytes);
  }
  if (target) checkWritable(to);
  try {
    await using draft = new Draft(to, action, { mode: 0o600 });
    await draft.fill((path) => copyContent(from, path, source, target));
    draft.commit({
      keepHardLinks: true,
      exclusive: !job.overwrite,
      times: job.preserveTimestamps ? source : undefined,
    });
  } catch (error) {
    throw blamingFolder(error, job);
  }
}

/** Does the work of `cptree` and `cptreeL`. */
async function copyTree(job: Transfer): Promise<void> {
  const status = statusOfSource(job, Deno.statSync);
  if (!status.isDirectory) return await copyFile(job);
  checkVacant(job);
  checkNotWithin(job);
  const parent = parentOf(job.to);
  if (isGranted({ name: "write", path: parent }) && !ifPresent(() => Deno.lstatSync(job.to))) {
    gate.mkdirSync(parent, { recursive: true });
  }
  await new TreeCopier(job).copy(trimEnd(job.to), status);
}

const HARD_LINKS = "they are hard links to the same file: use rm to drop one of the names";

/** Does the work of `mv`. */
async function move(job: Transfer): Promise<void> {
  const [from, to] = [trimEnd(job.from), trimEnd(job.to)];
  const source = statusOfSource(job, Deno.lstatSync);
  checkVacant(job);
  const target = ifPresent(() => Deno.lstatSync(to));
  // This does nothing, except to change the case of a name where case makes no difference.
  if (target && isSameEntry(from, source, to, target)) return void tried(() => gate.renameSync(from, to));
  if (target && isSameFile(from, source, to, target)) throw failure(job.action, HARD_LINKS);
  checkDestination(job, source, target);
  const rename = job.overwrite ? gate.renameSync : renameExclusively;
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
  if (mayBeLinked && ifPresent(() => Deno.lstatSync(from))) throw failure(job.action, HARD_LINKS);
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
    if (isDirectory && mode && !(mode & 0o200)) tried(() => gate.chmodSync(path, mode & 0o7777 | 0o700));
  }
  for (const { path, status } of copied.toReversed()) {
    if (sliceIsOver()) await turn();
    try {
      if (!status.isDirectory && hasChanged(status, Deno.lstatSync(path))) {
        throw new Error("it has changed");
      }
      gate.removeSync(path);
    } catch (error) {
      const left = quote(copier.given(path));
      throw explain(error, action, `the copy is in place, but ${left} was not removed: ${causeOf(error)}`);
    }
  }
}
