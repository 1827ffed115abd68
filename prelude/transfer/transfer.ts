// Runs a copy or a move, or in a dry run prints the command that would.

import { ifPresent } from "../../host/errors.ts";
import { isExcused, isSpared, report } from "../../host/gate/report.ts";
import { isSeparator, join, nameOf } from "../../host/path.ts";
import { isGranted, onDemand } from "../../host/runtime.ts";
import { isDry } from "../../host/scope.ts";
import { standardStreamAt } from "../../io/path_writer.ts";
import { statusIfAny } from "../files/questions.ts";
import type { Transfer } from "./checks.ts";

const files = onDemand(() => import("./copy_file.ts"));
const trees = onDemand(() => import("./copy_tree.ts"));
const moves = onDemand(() => import("./move.ts"));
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
  if (job.who === "cp") await (await files()).copyFile(job);
  else if (job.who === "mv") await (await moves()).move(job);
  else await (await trees()).copyTree(job);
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
