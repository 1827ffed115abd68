// What must be undone if the script ends abruptly: by `exit`, an uncaught error, SIGINT or SIGTERM. The listeners
// exist only while the list has entries.

import { refuse } from "../shell/checks.ts";
import { pauseSync } from "../shell/pace.ts";
import { tried } from "./errors.ts";
import { onWindows } from "./path.ts";
import { whenFatal } from "./uncaught.ts";

/** One thing to undo. */
export interface Cleanup {
  /** Undoes it without the event loop. `hurry` means that the user has interrupted a second time. */
  now(hurry: boolean): void;
  /** A gentler way, for when the event loop still runs. A clean-up that has one comes before all that have none. */
  gently?(): Promise<unknown>;
}

const cleanups = new Set<Cleanup>();
const signalListeners = (onWindows ? [["SIGINT", 2]] as const : [["SIGINT", 2], ["SIGTERM", 15]] as const)
  .map(([signal, number]) => ({ signal, listener: () => void endBy(signal, number) }));

let signalsWanted = true;
let signalsHeld = false;
let stopWatchingErrors: (() => void) | undefined;
let ending: PromiseWithResolvers<void> | undefined;

/** Adds a clean-up, and returns the function that takes it off the list again. */
export function atAbruptEnd(cleanup: Cleanup): () => void {
  cleanups.add(cleanup);
  updateListeners();
  return () => {
    cleanups.delete(cleanup);
    updateListeners();
  };
}

/** While a signal is ending the script, gives a promise that holds back whatever awaits it. */
export function endingBySignal(): Promise<void> | undefined {
  return ending?.promise;
}

/**
 * Says whether SIGINT and SIGTERM end live children and remove scoped temporary files before they end the script,
 * which is the default. Pass `false` if the script has signal listeners of its own; `exit` still cleans up.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { cleanupOnSignal, echo, exit } from "@terrapin/shell";
 *
 * cleanupOnSignal(false);
 * Deno.addSignalListener("SIGINT", () => {
 *   echo("Interrupted");
 *   exit(130);
 * });
 * ```
 */
export function cleanupOnSignal(enabled: boolean): void {
  if (typeof enabled !== "boolean") refuse("cleanupOnSignal", "true or false", enabled);
  signalsWanted = enabled;
  updateListeners();
}

function updateListeners(): void {
  const needed = cleanups.size > 0 || ending !== undefined;
  if (needed && !stopWatchingErrors) {
    addEventListener("unload", atExit);
    stopWatchingErrors = whenFatal(atExit);
  } else if (!needed && stopWatchingErrors) {
    removeEventListener("unload", atExit);
    stopWatchingErrors();
    stopWatchingErrors = undefined;
  }
  if (signalsHeld === (needed && signalsWanted)) return;
  signalsHeld = !signalsHeld;
  const change = signalsHeld ? Deno.addSignalListener : Deno.removeSignalListener;
  for (const { signal, listener } of signalListeners) tried(() => change(signal, listener));
}

function atExit(): void {
  runAll(false);
}

function runAll(hurry: boolean): void {
  const newestFirst = [...cleanups].reverse();
  cleanups.clear();
  // Children go first, since they may still be writing into a temporary folder.
  newestFirst.sort((a, b) => Number(!a.gently) - Number(!b.gently));
  for (const cleanup of newestFirst) tried(() => cleanup.now(hurry));
}

async function endBy(signal: Deno.Signal, number: number): Promise<void> {
  const hurry = ending !== undefined;
  const held = ending ??= Promise.withResolvers();
  await Promise.allSettled(hurry ? [] : [...cleanups].map((cleanup) => cleanup.gently?.()));
  if (ending !== held) return;
  runAll(hurry);
  ending = undefined;
  updateListeners();
  if (onWindows) Deno.exit(128 + number);
  // Dying of the signal, and not merely exiting, tells a calling shell to stop its loop too. Another thread does it.
  Deno.kill(Deno.pid, signal);
  pauseSync(500);
  // The script is still here, so it has a listener of its own, and the rest is up to that.
  Deno.exitCode = 128 + number;
  held.resolve();
}
