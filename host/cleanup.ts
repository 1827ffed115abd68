// What must be undone if the script ends abruptly: by `exit`, an uncaught error, SIGINT, SIGTERM or the loss of its
// terminal. The listeners exist only while the list has entries.

import { checkArity, refuse } from "../shell/checks.ts";
import { ignore } from "../shell/cursor.ts";
import { tried } from "./errors.ts";
import {
  deliverSignals,
  type EndingSignal,
  keepsPendingSignals,
  listen,
  maySignalItself,
  raise,
  statusAfter,
} from "./signals.ts";
import { whenFatal } from "./uncaught.ts";

/** One thing to undo. */
export interface Cleanup {
  /** Undoes it without the event loop. `hurry` means that the user has interrupted a second time. */
  now(hurry: boolean): void;
  /** A gentler way, for when the event loop still runs. A clean-up that has one comes before all that have none. */
  gently?(): Promise<unknown>;
  /** Whether it is no reason to listen for signals. It still runs with the others. */
  readonly passive?: boolean;
  /** Is asked at each SIGINT. By giving true it takes charge, and calls `endBy` later if the script is to end. */
  claimInterrupt?(): boolean;
}

const cleanups = new Set<Cleanup>();

let signalsWanted = true;
let signalsHeld = false;
let stopWatchingErrors: (() => void) | undefined;
/** Present once it is settled that a signal ends the script. */
let ending: PromiseWithResolvers<void> | undefined;
/** The signal for which the clean-ups are running. */
let cleaning: EndingSignal | undefined;
let interruptedAt: number | undefined;

/** Adds a clean-up, and returns the function that takes it off the list again. */
export function atAbruptEnd(cleanup: Cleanup): () => void {
  cleanups.add(cleanup);
  updateListeners();
  return () => {
    cleanups.delete(cleanup);
    updateListeners();
  };
}

/**
 * Calls a function from `atAbruptEnd` after synchronous work. A signal that came during that work would be lost with the
 * listeners, so they are there again when the event loop next turns. Until then a signal ends the script at once, which
 * keeps a blocking `prompt` or a long computation interruptible.
 */
export async function releaseAfterWork(release: () => void): Promise<void> {
  const delivered = deliverSignals();
  if (keepsPendingSignals()) {
    release();
    await undefined;
    release = atAbruptEnd({ now: ignore });
  }
  await delivered;
  release();
}

/** While a signal is ending the script, gives a promise that holds back whatever awaits it. */
export function endingBySignal(): Promise<void> | undefined {
  return ending?.promise;
}

/** If the script is cleaning up for a SIGINT that its children may have had too, when that came, by `performance`. */
export function timeOfInterrupt(): number | undefined {
  return cleaning === "SIGINT" ? interruptedAt : undefined;
}

/**
 * Says whether SIGINT, SIGTERM and the closing of the terminal end live children and remove scoped temporary files
 * before they end the script, which is the default. Pass `false` if the script has listeners of its own for those;
 * `exit` still cleans up.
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
  checkArity("cleanupOnSignal", arguments, 1);
  if (typeof enabled !== "boolean") refuse("cleanupOnSignal", "true or false", enabled);
  signalsWanted = enabled;
  updateListeners();
}

/** What `cleanupOnSignal` was last told. */
export function cleansUpOnSignal(): boolean {
  return signalsWanted;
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
  const worthListening = ending !== undefined || cleanups.values().some(({ passive }) => !passive);
  if (signalsHeld === (worthListening && signalsWanted)) return;
  signalsHeld = !signalsHeld;
  listen(signalsHeld ? hear : undefined);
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

function hear(signal: EndingSignal): void {
  if (signal === "SIGINT") {
    interruptedAt = performance.now();
    if ([...cleanups].some((cleanup) => cleanup.claimInterrupt?.())) return;
  }
  // A closing terminal sends SIGHUP through the kernel and again through the shell, which is no sign of impatience.
  if (!(signal === "SIGHUP" && cleaning)) void endBy(signal);
}

/** Cleans up and dies of a signal, once `ready` has settled. A second call does so in a hurry. */
export async function endBy(signal: EndingSignal, ready?: Promise<unknown>): Promise<void> {
  const held = ending ??= Promise.withResolvers();
  if (ready) {
    await ready;
    if (cleaning || ending !== held) return;
  }
  const hurry = cleaning !== undefined;
  cleaning = signal;
  const gentle = hurry ? [] : [...cleanups].flatMap((cleanup) => cleanup.gently?.() ?? []);
  if (gentle.length > 0) await Promise.allSettled(gentle);
  if (ending !== held) return;
  runAll(hurry);
  ending = cleaning = interruptedAt = undefined;
  updateListeners();
  raise(signal);
  // The script has a listener of its own, and the rest is up to that, unless there is no terminal to go on in.
  if (signal === "SIGHUP") Deno.exit(statusAfter(signal));
  Deno.exitCode = statusAfter(signal);
  held.resolve();
}

/**
 * Does what Ctrl-C would have done, for a terminal in raw mode, which sends no signal. Resolves only if the script has a
 * listener of its own for SIGINT.
 */
export async function interruptScript(): Promise<void> {
  if (!signalsWanted) return maySignalItself() ? raise("SIGINT") : Deno.exit(statusAfter("SIGINT"));
  // No child has had this interrupt, so none is waited for.
  interruptedAt = undefined;
  await endBy("SIGINT");
}
