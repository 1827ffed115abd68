// The shell command that does what a copy or a move would, for a dry run.

import {
  disk,
  hasSkipped,
  identityOf,
  isSeparator,
  join,
  listFolder,
  nameOf,
  parentOf,
  type Place,
  statusIfAny,
  trimEnd,
  visibleStatus,
  type Word,
} from "../../disk/mod.ts";
import { tried } from "../../host/mod.ts";
import { notInside } from "../files/make_link.ts";
import { isWanted, type Transfer } from "./checks.ts";

const AND = { syntax: "&&" };
const KEEP_TIMES = "--preserve=timestamps";

function isFolder(path: string): boolean {
  return visibleStatus(path)?.isDirectory === true;
}

/** The paths from the source's top that the filter declines. */
async function* declined(job: Transfer, inner: string, ancestors: readonly string[]): AsyncGenerator<string> {
  const folder = join(job.from, inner);
  const identity = identityOf(folder, disk().stat(folder));
  if (ancestors.includes(identity)) return;
  for (const { name, isDirectory, isSymlink } of listFolder(folder).entries) {
    const path = join(inner, name);
    if (!await isWanted(job, join(job.source.given, path))) yield path;
    else if (isDirectory || (isSymlink && job.who === "cptreeL" && statusIfAny(join(folder, name))?.isDirectory)) {
      yield* declined(job, path, [...ancestors, identity]);
    }
  }
}

/** Whether the destination has a link where the source has a file, through which `cp` would write. */
function meetsLink(from: string, to: string): boolean {
  return isFolder(from) && isFolder(to) &&
    listFolder(to).entries.some(({ name, isSymlink, isDirectory }) =>
      isSymlink ? visibleStatus(join(from, name))?.isFile : isDirectory && meetsLink(join(from, name), join(to, name))
    );
}

/** `cp -RT` takes a link for itself, unless a slash follows. */
function throughLink(place: Place): Place {
  const isLink = isFolder(place.path) && disk().lstat(place.path).isSymlink;
  return isLink ? place.at(join(place.given, "")) : place;
}

/** `cp` can leave nothing out, so `tar` stands in for it. */
function filteredCopy({ who, source, destination, preserveTimestamps }: Transfer, left: string[]): Word[] {
  const excluded = ["--anchored", "--no-wildcards", ...left.sort().map((path) => `--exclude=./${path}`)];
  const pack = ["tar", "-C", source, ...excluded, who === "cptreeL" ? "-chf" : "-cf", "-", "."];
  const unpack = ["tar", "-C", destination, preserveTimestamps ? "-xpf" : "-xpmf", "-"];
  return ["mkdir", "-p", destination, AND, ...pack, { syntax: "|" }, ...unpack];
}

async function treeCopy(job: Transfer): Promise<Word[]> {
  const { source, destination } = job;
  const isThere = isFolder(job.from);
  const left = job.filter && isThere ? await Array.fromAsync(declined(job, "", [])) : [];
  if (left.length > 0) return filteredCopy(job, left);
  const parent = destination.at(parentOf(destination.given));
  // A parent that is there may be so only because its removal was skipped.
  const hasParent = parent.given === "." || (isFolder(parentOf(job.to)) && !hasSkipped());
  const flags = [job.who === "cptreeL" ? "-RLT" : "-RT", ...job.preserveTimestamps ? [KEEP_TIMES] : []];
  tried(() => meetsLink(job.from, job.to) && flags.push("--remove-destination"));
  const note = job.filter && !isThere ? [{ syntax: "# less what the filter declines" }] : [];
  const copy = ["cp", ...flags, throughLink(source), throughLink(destination), ...note];
  return hasParent ? copy : ["mkdir", "-p", parent, AND, ...copy];
}

/** The words of the command. */
export async function commandFor(job: Transfer): Promise<Word[]> {
  const { who, source, from } = job;
  let { destination } = job;
  const isFile = visibleStatus(from)?.isFile;
  if (who !== "cp" && who !== "mv" && !isFile) {
    // `cp -n` would go on to merge what is new.
    return [...job.overwrite ? [] : ["test", { syntax: "! -e" }, destination, AND], ...await treeCopy(job)];
  }
  const flags = [...job.overwrite ? [] : ["-n"], ...job.preserveTimestamps ? [KEEP_TIMES] : []];
  // Making the folder may have been skipped, and a file can go nowhere but inside it.
  if (isSeparator(destination.given.at(-1)) && (who === "cp" || (who === "mv" && isFile))) {
    destination = destination.at(join(destination.given, nameOf(source.given)));
  }
  const moved = who === "mv" ? source.at(trimEnd(source.given)) : source;
  return [who === "mv" ? "mv" : "cp", ...flags, ...notInside(destination), moved, destination];
}
