// Runs a copy or a move.

import { act, type Action, isSeparator, join, nameOf, statusIfAny, visibleStatus } from "../../disk/mod.ts";
import { standardStreamAt } from "../../io/write/path_writer.ts";
import type { Transfer } from "./checks.ts";
import { commandFor } from "./command.ts";
import { copyFile, copyTree } from "./copy.ts";
import { move } from "./move.ts";

/** The same job, with the source's name added to the folder that is its destination. */
function inside(job: Transfer): Transfer {
  const name = nameOf(job.source.given);
  const destination = job.destination.at(join(job.destination.given, name));
  return { ...job, to: join(job.to, name), destination, goesInside: true };
}

function perform(job: Transfer): Promise<void> {
  const { who, to } = job;
  if (who === "cptree" || who === "cptreeL") return copyTree(job);
  const whole = isSeparator(to.at(-1)) && statusIfAny(to) ? inside(job) : job;
  return who === "cp" ? copyFile(whole) : move(whole);
}

/** Does the work of `cp`, `cptree`, `cptreeL` and `mv`. */
export async function transfer(job: Transfer): Promise<void> {
  const { who, from, to, source } = job;
  // Only a folder that is moved can take a new name that ends in a slash.
  const isInside = isSeparator(to.at(-1)) &&
    (who === "cp" || (who === "mv" && (visibleStatus(to) !== undefined || visibleStatus(from)?.isDirectory === false)));
  const shown = isInside ? inside(job) : job;
  const leaves = who === "mv" ? "anything" : who === "cp" ? "file" : "folder";
  const action: Action = {
    command: () => commandFor(shown),
    source,
    target: shown.destination,
    leaves,
    moves: who === "mv",
    makesParents: leaves === "folder",
  };
  await (who === "cp" && standardStreamAt(job.destination) ? perform(job) : act(action, () => perform(job)));
}
