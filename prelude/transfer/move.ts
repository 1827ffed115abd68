import { causeOf, codeOf, explain, failure, ifPresent, quote, tried } from "../../host/errors.ts";
import { gate } from "../../host/gate/gate.ts";
import { isSeparator, trimEnd } from "../../host/path.ts";
import { beside } from "../../io/draft.ts";
import { sliceIsOver, turn } from "../../shell/pace.ts";
import { checkNamesEntry } from "../files/guards.ts";
import { identityOf, statusIfAny } from "../files/questions.ts";
import { checkNotWithin, destinationIsFolder, type Transfer } from "./checks.ts";
import { TreeCopier } from "./tree_copier.ts";

/** Does the work of `mv`. */
export async function move(job: Transfer): Promise<void> {
  checkNamesEntry(job.action, job.given.from);
  const [from, to] = [trimEnd(job.from), trimEnd(job.to)];
  const source = Deno.lstatSync(from);
  const target = ifPresent(() => Deno.lstatSync(to));
  if (target && identityOf(from, source) === identityOf(to, target)) return moveOntoItself(job, source);
  checkDestination(job, source, target);
  try {
    gate.renameSync(from, to);
  } catch (error) {
    if (codeOf(error) !== "EXDEV") throw error;
    const copier = new TreeCopier(job.action, { followLinks: false, moving: true });
    await using draft = beside(to, () => ({}));
    await copier.copy(from, draft.path, source);
    gate.renameSync(draft.path, to);
    await removeCopied(job, copier);
  }
}

function moveOntoItself({ from, to, action }: Transfer, source: Deno.FileInfo): void {
  if (source.isFile && (source.nlink ?? 1) > 1 && Deno.realPathSync(from) !== Deno.realPathSync(to)) {
    throw failure(action, "they are hard links to the same file: use rm to drop one of the names");
  }
  // This does nothing, except to change the case of a name where case makes no difference.
  tried(() => gate.renameSync(from, to));
}

function checkDestination(job: Transfer, source: Deno.FileInfo, target: Deno.FileInfo | undefined): void {
  const { from, to, action } = job;
  if (source.isDirectory) checkNotWithin(job);
  // One link may take the place of another, which is how a link to a folder is switched in one step.
  const swapsLinks = source.isSymlink && target?.isSymlink && !isSeparator(to.at(-1));
  if (!swapsLinks && statusIfAny(to)?.isDirectory) throw destinationIsFolder(job);
  if (!source.isDirectory && isSeparator(to.at(-1))) {
    throw failure(action, "the destination names a folder that does not exist");
  }
  if (source.isDirectory && target) throw failure(action, "a folder cannot replace a file", Deno.errors.NotADirectory);
  const linked = source.isSymlink && target && !target.isSymlink ? statusIfAny(trimEnd(from)) : undefined;
  if (linked && identityOf(from, linked) === identityOf(to, target!)) {
    throw failure(action, "they are the same file: the source is a link to the destination");
  }
}

/** Removes exactly what was copied, so that whatever was added or changed meanwhile stays. */
async function removeCopied({ action }: Transfer, { copied }: TreeCopier): Promise<void> {
  for (const { path, status: { isDirectory, mode } } of copied) {
    if (isDirectory && mode && !(mode & 0o200)) tried(() => gate.chmodSync(path, mode & 0o7777 | 0o700));
  }
  for (const { path, status } of copied.toReversed()) {
    if (sliceIsOver()) await turn();
    try {
      const now = status.isFile ? Deno.lstatSync(path) : status;
      if (now.size !== status.size || now.mtime?.getTime() !== status.mtime?.getTime()) {
        throw new Error("it has changed");
      }
      gate.removeSync(path);
    } catch (error) {
      throw explain(error, action, `the copy is in place, but ${quote(path)} was not removed: ${causeOf(error)}`);
    }
  }
}
