import { type PathLike, placeOf } from "../../disk/mod.ts";
import { blame, explain, failure, quote, siteOfCaller } from "../../host/mod.ts";
import { checkFlag, checkFunction } from "../../shell/mod.ts";
import { checkNamesEntry } from "../files/change.ts";
import type { Transfer } from "./checks.ts";

/** Checks the two paths and the options of a call, has `work` do it, and restates its error. */
export async function runTransfer<T>(
  who: Transfer["who"],
  verb: string,
  [from, to]: Iterable<PathLike>,
  { overwrite = true, preserveTimestamps = false, filter }: Partial<Transfer>,
  work: (job: Transfer) => Promise<T>,
): Promise<T> {
  checkFlag(`The overwrite of ${who}`, overwrite);
  checkFlag(`The preserveTimestamps of ${who}`, preserveTimestamps);
  if (filter !== undefined) checkFunction(`The filter of ${who}`, filter);
  const [source, destination] = [placeOf(who, from), placeOf(who, to)];
  const action = `${verb} ${destination.folder === undefined ? source : quote(source.given)} to ${destination}`;
  if (source.given === "" || destination.given === "") throw failure(action, "a path is empty");
  if (who === "mv") checkNamesEntry(verb, source);
  const site = siteOfCaller();
  try {
    const paths = { source, destination, from: source.absolute, to: destination.absolute };
    return await work({ who, action, ...paths, overwrite, preserveTimestamps, filter, declined: [] });
  } catch (error) {
    throw blame(explain(error, action), site);
  }
}
