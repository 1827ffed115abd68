// Runs a copy or a move, or in a dry run prints the command that would.

import { disk, isExcused, isSeparator, isSpared, join, nameOf, report, statusIfAny } from "../../disk/mod.ts";
import { isDry } from "../../host/mod.ts";
import { standardStreamAt } from "../../io/write/path_writer.ts";
import type { Transfer } from "./checks.ts";
import { commandFor } from "./command.ts";
import { copyFile, copyTree } from "./copy.ts";
import { move } from "./move.ts";

/** Whether `cp` or `mv` is to put the source inside the destination. */
function goesInside({ who, to }: Transfer): boolean {
  if (!isSeparator(to.at(-1)) || (who !== "cp" && who !== "mv")) return false;
  if (isDry() && !disk().may("read", to)) return false;
  return statusIfAny(to) !== undefined;
}

function isSkipped({ who, source, destination, from }: Transfer): boolean {
  if (!isDry()) return false;
  if (who === "mv") return isSpared({ entries: [source, destination] });
  if (isSpared({ targets: [destination] }) && !standardStreamAt(destination)) return true;
  // Outside the temporaries, a skipped action may be all that keeps the source from existing.
  return isSpared({ targets: [source] }) && !statusIfAny(from);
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
  report(await commandFor(job));
}
