// Warns, as the script ends, of each command or stream that was made but never run: a sign of a missing `await`.

import { hook, ignore } from "../../shell/mod.ts";
import { presentScope } from "../scope.ts";
import { warn } from "../screen.ts";
import { locationOf, type Site, siteOfCaller } from "./site.ts";

/** A script may prepare any number of commands before it runs them. Those beyond this many are not kept track of. */
const MOST_WAITING = 1000;

const waiting = new Set<{ what: string | (() => string); site: Site }>();
let listening = false;
let ranToItsEnd = false;

/**
 * Notes something that does nothing until it is run. `what` is the text of the warning. Returns the function to
 * call when it has been run, given up on purpose, or used to build something else.
 */
export function expectRun(what: string | (() => string), site: Site = siteOfCaller()): () => void {
  // The warning would come on the real stderr, long after a rehearsal has ended.
  if (waiting.size >= MOST_WAITING || presentScope()?.world) return ignore;
  if (!listening) {
    addEventListener("beforeunload", () => void (ranToItsEnd = true));
    addEventListener("unload", warnOfNeverRun);
    listening = true;
  }
  const entry = { what, site };
  waiting.add(entry);
  return () => void waiting.delete(entry);
}

hook.expectRun = expectRun;

function warnOfNeverRun(): void {
  // A script that gives up early has a reason for leaving things undone.
  if (!ranToItsEnd && Deno.exitCode !== 0) return;
  const byPlace = Map.groupBy(waiting, ({ site }) => locationOf(site));
  for (const [place, [{ what }, ...more]] of byPlace) {
    const count = more.length > 0 ? ` (and ${more.length} more from that line)` : "";
    if (place !== undefined) warn(`${typeof what === "string" ? what : what()}${count}\n    at ${place}`);
  }
}
