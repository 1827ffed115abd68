// Warns of commands and streams that were made but never run, which is what a forgotten `await` leaves.

import { ignore } from "../shell/cursor.ts";
import { locationOf, type Site, siteOfCaller } from "./site.ts";
import { warn } from "./tell.ts";

/** A script may prepare any number of commands before it runs them. Beyond this many, none is followed. */
const MOST_FOLLOWED = 1000;

const waiting = new Set<{ what: string | (() => string); site: Site }>();
let listening = false;
let ranToItsEnd = false;

/**
 * Notes something that does nothing until it is run. `what` is the warning, less the place. Returns the function to
 * call when it has been run, given up on purpose, or used to build something else.
 */
export function expectRun(what: string | (() => string), site: Site = siteOfCaller()): () => void {
  if (waiting.size >= MOST_FOLLOWED) return ignore;
  if (!listening) {
    addEventListener("beforeunload", () => void (ranToItsEnd = true));
    addEventListener("unload", warnOfAll);
    listening = true;
  }
  const entry = { what, site };
  waiting.add(entry);
  return () => void waiting.delete(entry);
}

function warnOfAll(): void {
  // A script that gives up early has a reason for leaving things undone.
  if (!ranToItsEnd && Deno.exitCode !== 0) return;
  const byPlace = Map.groupBy(waiting, ({ site }) => locationOf(site));
  for (const [place, [{ what }, ...more]] of byPlace) {
    const count = more.length > 0 ? ` (and ${more.length} more from that line)` : "";
    if (place !== undefined) warn(`${typeof what === "string" ? what : what()}${count}\n    at ${place}`);
  }
}
