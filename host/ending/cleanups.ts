// The list of what must be undone if the script ends abruptly, and the order in which that is done.

import { tried } from "../errors/restate.ts";
import { whenFatal } from "../errors/uncaught.ts";

/** One thing to undo. */
export interface Cleanup {
  /**
   * Undoes it without the event loop. `hurry` means that the user has interrupted a second time, and `isForced` that a
   * signal or an uncaught error ends the script, whatever its exit code says.
   */
  now(hurry: boolean, isForced?: boolean): void;
  /** A gentler way, for when the event loop still runs. A clean-up that has one comes before all that have none. */
  gently?(): Promise<unknown>;
  /** Whether it is no reason to listen for signals. It still runs with the others. */
  readonly passive?: boolean;
  /** Is asked at each SIGINT. By giving true it takes charge, and calls `endBy` later if the script is to end. */
  claimInterrupt?(): boolean;
}

/** The clean-ups that are due, oldest first. `atAbruptEnd` adds them. */
export const cleanups: Set<Cleanup> = new Set();

/** Runs every clean-up without the event loop, and empties the list. */
export function runCleanups(hurry: boolean, isForced: boolean): void {
  const newestFirst = [...cleanups].reverse();
  cleanups.clear();
  // Children go first, since they may still be writing into a temporary folder.
  newestFirst.sort((a, b) => Number(!a.gently) - Number(!b.gently));
  for (const cleanup of newestFirst) tried(() => cleanup.now(hurry, isForced));
}

function atExit(): void {
  runCleanups(false, false);
}

function atUncaught(): void {
  runCleanups(false, true);
}

/**
 * Starts or stops having the clean-ups run at `exit` and at an uncaught error. They run after the `unload` listeners
 * that the script has added by the start, and before any that it adds later.
 */
export function cleanUpAtExit(wanted: boolean): void {
  if (!wanted) return removeEventListener("unload", atExit);
  addEventListener("unload", atExit);
  whenFatal(atUncaught);
}
