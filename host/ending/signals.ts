// Listens for the signals that end a script, and dies of one as if nothing had listened.

import { ignore, pauseSync } from "../../shell/mod.ts";
import { countSignalsWithListeners } from "../deno/resource_table.ts";
import { signalsItselfFreely } from "../deno/version.ts";
import { tried } from "../errors/restate.ts";
import { isGranted } from "../permissions.ts";
import { onWindows } from "../platform.ts";
import { hadTerminal, terminalCloses } from "./terminal.ts";

const NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;
/** How long the thread that handles signals may take to end the process. */
const DYING_MS = 500;

/** A signal that the library cleans up for. */
export type EndingSignal = keyof typeof NUMBERS;

type Handler = (signal: EndingSignal) => void;

let handler: Handler = ignore;

// Each puts its work off, since that may remove the listener and add it again. While Deno is still going through the
// listeners of a signal, it would call one that is added again a second time.
const LISTENERS: Record<EndingSignal, () => void> = {
  SIGINT: () => queueMicrotask(() => handler("SIGINT")),
  SIGTERM: () => queueMicrotask(() => handler("SIGTERM")),
  SIGHUP: () => queueMicrotask(() => terminalCloses() ? handler("SIGHUP") : passOnHangUp()),
};
const listening: Record<EndingSignal, boolean> = { SIGINT: false, SIGTERM: false, SIGHUP: false };

/** Starts or stops having `onSignal` called for SIGINT, SIGTERM and the closing of the terminal. */
export function setListening(wanted: boolean, onSignal: Handler): void {
  handler = onSignal;
  listenFor("SIGINT", wanted);
  if (onWindows) return;
  listenFor("SIGTERM", wanted);
  if (hadTerminal()) listenFor("SIGHUP", wanted);
}

function listenFor(signal: EndingSignal, wanted: boolean): void {
  listening[signal] = wanted;
  // Where Deno offers no signals, the other ways of ending are still covered.
  tried(() => (wanted ? Deno.addSignalListener : Deno.removeSignalListener)(signal, LISTENERS[signal]));
}

/** Lets a SIGHUP that is not about the terminal do what it would have done without the library's listener. */
function passOnHangUp(): void {
  if (scriptListens("SIGHUP")) return;
  listenFor("SIGHUP", false);
  // The script survives this only if its listener could not be seen, which then hears this one signal twice.
  raise("SIGHUP");
}

/** Whether the script has a listener of its own for a signal. If Deno does not let that be found out, it has none. */
function scriptListens(signal: EndingSignal): boolean {
  const listener = LISTENERS[signal];
  Deno.addSignalListener(signal, listener);
  const withOurs = countSignalsWithListeners();
  Deno.removeSignalListener(signal, listener);
  const without = countSignalsWithListeners();
  if (listening[signal]) Deno.addSignalListener(signal, listener);
  // Removing our listener lowers the count only if it was the signal's last.
  return withOurs > 0 && without === withOurs;
}

/** Whether the script can send itself a signal without being refused, or prompted for a permission. */
export function maySignalItself(): boolean {
  return !onWindows && (signalsItselfFreely() || isGranted({ name: "run" }));
}

/** The status that a shell reports after a signal. */
export function statusAfter(signal: EndingSignal): number {
  return 128 + NUMBERS[signal];
}

/**
 * Dies of a signal that the library no longer listens for. That, unlike an exit, tells a calling shell to stop its loop
 * too. Returns only if the script has a listener of its own. `wasSent` says that such a listener has heard it already.
 */
export function raise(signal: EndingSignal, wasSent: boolean = false): void {
  const survives = scriptListens(signal);
  // Sent again to a script that goes on, the signal would also end whatever that starts next.
  if (survives && wasSent) return;
  if (maySignalItself() && tried(() => Deno.kill(Deno.pid, signal))) {
    if (!survives) pauseSync(DYING_MS);
  } else if (!survives) Deno.exit(statusAfter(signal));
}
