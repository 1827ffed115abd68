// Every decision that rests on the version of Deno. None of these can be probed without a real signal. A Deno that is
// newer than those tested gets, in each case, the answer with which no signal can be lost.

import { hook } from "../../shell/mod.ts";

/** The running Deno's version as one number: 209 for 2.9, and 210 for 2.10. */
function version(): number {
  const [major, minor] = Deno.version.deno.split(".").map(Number);
  return major * 100 + minor;
}

/**
 * Whether a signal that has come, but has not been delivered, still reaches a listener that is removed and added again.
 * Deno does not document that, so it is trusted only up to the newest version on which it has been seen.
 */
export function keepsPendingSignals(): boolean {
  return version() <= 209;
}

/** Whether a turn of the event loop can pass without delivering a signal that came before it. */
export function turnMayMissSignals(): boolean {
  return version() >= 208;
}

/** Whether a script may signal itself without the whole of --allow-run. If that is wrong, it exits with a status. */
export function signalsItselfFreely(): boolean {
  return version() >= 209;
}

// Deno 2.8 delivers dozens of messages before a signal that came earlier.
hook.messagesDelaySignals = () => version() === 208;
