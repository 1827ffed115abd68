// The shell command that does what a copy or a move does.

import {
  disk,
  join,
  type Line,
  listFolder,
  notInside,
  parentOf,
  peek,
  type Place,
  trimEnd,
  visibleStatus,
  type Word,
} from "../../disk/mod.ts";
import type { Transfer } from "./checks.ts";

const AND = { syntax: "&&" };
const KEEP_TIMES = "--preserve=timestamps";

function isFolder(path: string): boolean {
  return visibleStatus(path)?.isDirectory === true;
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

/** The paths that the filter has declined, from the top of the source. */
export function declinedPaths({ source, declined }: Transfer): string[] {
  return declined.map((path) => path.slice(join(source.given, "").length)).sort();
}

/** The words that make the folders above the destination, if they are missing. */
export function makingParents({ destination, to }: Transfer): Word[] {
  const parent = destination.at(parentOf(destination.given));
  return parent.given === "." || isFolder(parentOf(to)) ? [] : ["mkdir", "-p", parent, AND];
}

/** `cp` can leave nothing out, so `tar` stands in for it. */
function filteredCopy(job: Transfer): Word[] {
  const { who, source, destination, preserveTimestamps } = job;
  const excluded = ["--anchored", "--no-wildcards", ...declinedPaths(job).map((path) => `--exclude=./${path}`)];
  const pack = ["tar", "-C", source, ...excluded, who === "cptreeL" ? "-chf" : "-cf", "-", "."];
  const unpack = ["tar", "-C", destination, preserveTimestamps ? "-xpf" : "-xpmf", "-"];
  return ["mkdir", "-p", destination, AND, ...pack, { syntax: "|" }, ...unpack];
}

function treeCopy(job: Transfer): Word[] {
  const { source, destination } = job;
  const flags = [job.who === "cptreeL" ? "-RLT" : "-RT", ...job.preserveTimestamps ? [KEEP_TIMES] : []];
  if (peek(job.to, () => meetsLink(job.from, job.to))) flags.push("--remove-destination");
  const note = job.filter && !isFolder(job.from) ? [{ syntax: "# less what the filter declines" }] : [];
  return [...makingParents(job), "cp", ...flags, throughLink(source), throughLink(destination), ...note];
}

/** The words of the command. */
export function commandFor(job: Transfer): Line {
  const { who, source, destination, from } = job;
  if (who !== "cp" && who !== "mv" && !visibleStatus(from)?.isFile) {
    // `cp -n` would go on to merge what is new.
    const test = job.overwrite ? [] : ["test", { syntax: "! -e" }, destination, AND];
    const whole = treeCopy(job);
    return () => [...test, ...job.declined.length > 0 ? filteredCopy(job) : whole];
  }
  const flags = [...job.overwrite ? [] : ["-n"], ...job.preserveTimestamps ? [KEEP_TIMES] : []];
  const moved = who === "mv" ? source.at(trimEnd(source.given)) : source;
  return [who === "mv" ? "mv" : "cp", ...flags, ...notInside(destination), moved, destination];
}
