// One copy or move, and the checks that keep it from putting anything over itself.

import {
  disk,
  isBeneath,
  isSeparator,
  join,
  nameOf,
  parentOf,
  type Place,
  statusIfAny,
  trimEnd,
  visibleStatus,
} from "../../disk/mod.ts";
import { asItIs, codeOf, explain, failure, ifPresent, isMissing, quote } from "../../host/mod.ts";
import { destinationExists } from "../../io/write/replace.ts";
import { checkAnswer } from "../../shell/mod.ts";

/** One copy or move. */
export interface Transfer {
  who: "cp" | "cptree" | "cptreeL" | "mv" | "mirror";
  /** The paths as the user wrote them. */
  source: Place;
  destination: Place;
  /** The same, tied to the working directory of the call. */
  from: string;
  to: string;
  /** What errors say was being done. */
  action: string;
  /** Whether the destination was a folder with a final slash, to which the source's name has been added. */
  goesInside?: true;
  overwrite: boolean;
  preserveTimestamps: boolean;
  filter?: (path: string) => unknown;
  /** The paths that the filter has declined. */
  declined: string[];
}

/** Gives the status of the source, or of the link that it is. */
export function statusOfSource({ from, action }: Transfer, look: "stat" | "lstat"): Deno.FileInfo {
  try {
    const status = disk()[look](trimEnd(from));
    if (isSeparator(from.at(-1)) && statusIfAny(trimEnd(from))?.isDirectory === false) {
      throw new Deno.errors.NotADirectory("the source is not a directory: drop the final slash");
    }
    return status;
  } catch (error) {
    throw isMissing(error) ? explain(error, action, "no such file or directory: the source is missing") : error;
  }
}

/** Makes an error say so if it means that the destination has no folder. */
export function blamingFolder(error: unknown, { to, destination, action }: Transfer): unknown {
  const path = parentOf(to);
  if (!isMissing(error) || visibleStatus(path)?.isDirectory) return error;
  const cause = `the destination's folder ${quote(parentOf(destination.given))} is missing`;
  const restated = failure(
    action,
    `no such file or directory: ${cause}`,
    (error as Error).constructor as ErrorConstructor,
  );
  return Object.assign(restated, { code: codeOf(error) });
}

/** Throws if anything is at the destination, and the transfer may not overwrite. */
export function checkVacant({ to, overwrite }: Transfer): void {
  if (!overwrite && statusIfAny(trimEnd(to), { follow: false })) throw destinationExists(to);
}

/** The error for a destination that is a folder. A shell would put the source inside, and a guess could overwrite. */
export function destinationIsFolder({ who, source, destination, action, goesInside }: Transfer): Error {
  if (goesInside) {
    return failure(
      action,
      `${quote(destination.given)} is a directory, which is never replaced`,
      Deno.errors.IsADirectory,
    );
  }
  const inside = `${who}(${quote(source.given)}, ${quote(join(destination.given, nameOf(source.given)))})`;
  return failure(action, `the destination is a directory: to put it inside, write ${inside}`, Deno.errors.IsADirectory);
}

/** Throws if a file is to go to a path with a final slash, though no folder is there. */
export function checkNoFinalSlash({ to, action }: Transfer): void {
  if (isSeparator(to.at(-1))) throw failure(action, "the destination names a folder that does not exist");
}

/** Whether a path is a folder or lies within it, by whatever links. */
export function relationTo(folder: string, path: string): "same" | "within" | undefined {
  const top = disk().realPath(folder);
  // A path that is out of sight here is still caught when the copy comes upon it.
  const peeking = disk().forPeeking();
  for (let above = path; peeking.may("read", above); above = parentOf(above)) {
    const real = ifPresent(() => peeking.realPath(above));
    if (real === undefined && parentOf(above) !== above) continue;
    if (real === top && above === path) return "same";
    return real === top || (real !== undefined && isBeneath(real, top)) ? "within" : undefined;
  }
}

/** Throws if the destination is the source folder or lies within it. */
export function checkNotWithin({ from, to, action }: Transfer): void {
  const relation = relationTo(from, to);
  if (relation === "same") throw failure(action, "they are the same folder");
  if (relation === "within") throw failure(action, "a folder cannot be put inside itself");
}

/** Asks the filter, if there is one, about a path in the source. */
export async function isWanted({ who, filter, declined }: Transfer, path: string): Promise<boolean> {
  try {
    const answer = filter ? filter(path) : true;
    checkAnswer(`the filter of ${who}`, answer);
    if (await answer) return true;
    declined.push(path);
    return false;
  } catch (error) {
    throw asItIs(error);
  }
}
