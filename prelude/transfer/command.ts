// The shell command that does what a copy or a move would, for a dry run.

import type { Word } from "../../host/gate/report.ts";
import { identityOf, isSeparator, join, nameOf, parentOf, trimEnd } from "../../host/path.ts";
import { visibleStatus } from "../../host/place.ts";
import { notInside } from "../files/make_link.ts";
import { statusIfAny } from "../files/status.ts";
import { listFolder } from "../walks/walker.ts";
import { isWanted, type Transfer } from "./checks.ts";

const AND = { syntax: "&&" };

function isFolder(path: string): boolean {
  return visibleStatus(path)?.isDirectory === true;
}

/** The paths from the source's top that the filter declines. */
async function* declined(job: Transfer, inner: string, ancestors: readonly string[]): AsyncGenerator<string> {
  const folder = join(job.from, inner);
  const identity = identityOf(folder, Deno.statSync(folder));
  if (ancestors.includes(identity)) return;
  for (const { name, isDirectory, isSymlink } of listFolder(folder).entries) {
    const path = join(inner, name);
    if (!await isWanted(job, join(job.source.given, path))) yield path;
    else if (isDirectory || (isSymlink && job.who === "cptreeL" && statusIfAny(join(folder, name))?.isDirectory)) {
      yield* declined(job, path, [...ancestors, identity]);
    }
  }
}

/** `cp` can leave nothing out, so `tar` stands in for it. */
function filteredCopy({ who, source, destination, overwrite, preserveTimestamps }: Transfer, left: string[]): Word[] {
  const excluded = ["--anchored", "--no-wildcards", ...left.sort().map((path) => `--exclude=./${path}`)];
  const pack = ["tar", "-C", source, ...excluded, who === "cptreeL" ? "-chf" : "-cf", "-", "."];
  const unpack = ["tar", "-C", destination, ...overwrite ? [] : ["-k"], preserveTimestamps ? "-xpf" : "-xpmf", "-"];
  return ["mkdir", "-p", destination, AND, ...pack, { syntax: "|" }, ...unpack];
}

async function treeCopy(job: Transfer, flags: string[]): Promise<Word[]> {
  const { source, destination } = job;
  const isThere = isFolder(job.from);
  const left = job.filter && isThere ? await Array.fromAsync(declined(job, "", [])) : [];
  if (left.length > 0) return filteredCopy(job, left);
  const parent = destination.at(parentOf(destination.given));
  const before = parent.given === "." || isFolder(parentOf(job.to)) ? [] : ["mkdir", "-p", parent, AND];
  const note = job.filter && !isThere ? [{ syntax: "# less what the filter declines" }] : [];
  return [...before, "cp", job.who === "cptreeL" ? "-RLT" : "-RT", ...flags, source, destination, ...note];
}

/** The words of the command. */
export async function commandFor(job: Transfer): Promise<Word[]> {
  const { who, source, from } = job;
  const flags = [...job.overwrite ? [] : ["-n"], ...job.preserveTimestamps ? ["--preserve=timestamps"] : []];
  let { destination } = job;
  const isFile = visibleStatus(from)?.isFile;
  if (who !== "cp" && who !== "mv" && !isFile) return await treeCopy(job, flags);
  // Making the folder may have been skipped, and a file can go nowhere but inside it.
  if (isSeparator(destination.given.at(-1)) && (who === "cp" || (who === "mv" && isFile))) {
    destination = destination.at(join(destination.given, nameOf(source.given)));
  }
  const moved = who === "mv" ? source.at(trimEnd(source.given)) : source;
  return [who === "mv" ? "mv" : "cp", ...flags, ...notInside(destination), moved, destination];
}
