// The script's abrupt end: by `exit`, an uncaught error, SIGINT, SIGTERM or the closing of its terminal. This runs the
// clean-ups, and then dies of the signal. It listens for signals only while there is something to clean up.

import { checkArity, ignore, refuse } from "../../shell/mod.ts";
import { world } from "../world.ts";
import { type Cleanup, cleanUpAtExit, cleanups, runCleanups } from "./cleanups.ts";
import { type EndingSignal, maySignalItself, raise, setListening, statusAfter } from "./signals.ts";

let signalsWanted = true;
let isListening = false;
/** Present once it is settled that a signal ends the script. */
let ending: PromiseWithResolvers<void> | undefined;
/** The signal for which the clean-ups are running. */
let cleaning: EndingSignal | undefined;
let interruptedAt: number | undefined;

/** Adds a clean-up, and returns the function that takes it off the list again. */
export function atAbruptEnd(cleanup: Cleanup): () => void {
  // A rehearsal ends by itself, and never hears a real signal.
  const rehearsed = world().cleanups;
  if (rehearsed) {
    rehearsed.add(cleanup);
    return () => void rehearsed.delete(cleanup);
  }
  cleanups.add(cleanup);
  updateListeners();
  return () => {
    cleanups.delete(cleanup);
    updateListeners();
  };
}

/**
 * Starts listening for signals before there is a clean-up, so that none can end the script between making a thing and
 * adding its clean-up. Add that before the next `await`, or else call the function that this returns.
 */
export function listenAhead(): () => void {
  if (world().cleanups) return ignore;
  if (signalsWanted && !isListening) setListening(isListening = true, onSignal);
  return updateListeners;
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
  if (world().cleanups) return;
  signalsWanted = enabled;
  updateListeners();
}

/** What `cleanupOnSignal` was last told. */
export function cleansUpOnSignal(): boolean {
  return signalsWanted;
}

function updateListeners(): void {
  const needed = cleanups.size > 0 || ending !== undefined;
  cleanUpAtExit(needed);
  const worthListening = needed && (ending !== undefined || cleanups.values().some(({ passive }) => !passive));
  if (isListening === (worthListening && signalsWanted)) return;
  setListening(isListening = !isListening, onSignal);
}

function onSignal(signal: EndingSignal): void {
  if (signal === "SIGINT") {
    interruptedAt = performance.now();
    if ([...cleanups].some((cleanup) => cleanup.claimInterrupt?.())) return;
  }
  // A closing terminal sends SIGHUP through the kernel and again through the shell, so a second is no call to hurry.
  if (!(signal === "SIGHUP" && cleaning)) void endBy(signal);
}

/**
 * Cleans up and dies of a signal, once `ready` has settled. A second call does so in a hurry. `wasSent` says that the
 * signal really came, so that a listener of the script's has heard it.
 */
export async function endBy(signal: EndingSignal, ready?: Promise<unknown>, wasSent: boolean = true): Promise<void> {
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
  runCleanups(hurry, true);
  ending = cleaning = interruptedAt = undefined;
  updateListeners();
  raise(signal, wasSent);
  // Still being alive means that the script has a listener of its own. It may go on, unless its terminal has closed.
  if (signal === "SIGHUP") Deno.exit(statusAfter(signal));
  Deno.exitCode = statusAfter(signal);
  held.resolve();
}

/**
 * Does what Ctrl-C would have done, for a terminal in raw mode, which sends no signal. Resolves only if the script has
 * a listener of its own for SIGINT.
 */
export async function interruptScript(): Promise<void> {
  if (!signalsWanted) return maySignalItself() ? raise("SIGINT") : Deno.exit(statusAfter("SIGINT"));
  // A real Ctrl-C also reaches the children, which get time to act on it. This one has not, so they get none.
  interruptedAt = undefined;
  await endBy("SIGINT", undefined, false);
}
