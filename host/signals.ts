// Hears the signals that end a script, and dies of them.

import { pauseSync, turn } from "../shell/pace.ts";
import { tried } from "./errors.ts";
import { onWindows } from "./path.ts";
import { isGranted } from "./runtime.ts";

const NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;
/** Some terminals send SIGHUP first and close afterwards. */
const CLOSING_MS = 200;
const CLOSING_POLL_MS = 10;
/** How long the thread that handles signals may take to end the process. */
const DYING_MS = 500;
const SMALL_WORK_BYTES = 1 << 16;
/** More than a promise needs to settle if it waits for nothing outside. */
const ENOUGH_MICROTASKS = 20;

/** A signal that the library cleans up for. */
export type EndingSignal = keyof typeof NUMBERS;

type Stream = { isTerminal(): boolean };

const listeners = new Map<EndingSignal, () => void>();
/** The standard streams that were terminals when the library first listened. */
let terminals: Stream[] | undefined;

/** Whether a standard stream is a terminal. One that has been hung up, or closed, is not. */
export function isTerminal(stream: Stream): boolean {
  let answer = false;
  tried(() => answer = stream.isTerminal());
  return answer;
}

/** Calls `hear` for SIGINT, SIGTERM and the loss of the terminal. Without `hear`, stops listening. */
export function listen(hear?: (signal: EndingSignal) => void): void {
  for (const [signal, listener] of listeners) tried(() => Deno.removeSignalListener(signal, listener));
  listeners.clear();
  if (!hear) return;
  // Deno goes through a signal's listeners as they stand, and would call one again that is added anew meanwhile.
  const on = (signal: EndingSignal, react = (): void => hear(signal)): void =>
    void listeners.set(signal, () => queueMicrotask(react));
  on("SIGINT");
  if (!onWindows) {
    on("SIGTERM");
    terminals ??= [Deno.stdin, Deno.stdout, Deno.stderr].filter(isTerminal);
    if (terminals.length > 0) on("SIGHUP", () => terminalGoes() ? hear("SIGHUP") : passOnHangUp());
  }
  for (const [signal, listener] of listeners) tried(() => Deno.addSignalListener(signal, listener));
}

function terminalGoes(): boolean {
  for (let waited = 0; terminals!.some(isTerminal); waited += CLOSING_POLL_MS) {
    if (waited >= CLOSING_MS) return false;
    pauseSync(CLOSING_POLL_MS);
  }
  return true;
}

/** Lets a SIGHUP that is not about the terminal do what it would have done without the library's listener. */
function passOnHangUp(): void {
  const listener = listeners.get("SIGHUP");
  if (scriptListens("SIGHUP")) return;
  if (listener) Deno.removeSignalListener("SIGHUP", listener);
  listeners.delete("SIGHUP");
  // The script survives this only if its listener could not be seen, which then hears this one signal twice.
  raise("SIGHUP");
}

/** How many signals have listeners, by Deno's private table of resources. Without that table, 0. */
function boundSignals(): number {
  type Internals = Record<symbol, { core?: { resources?(): object } } | undefined> & { internal: symbol };
  const deno = Deno as unknown as Internals;
  const resources = deno[deno.internal]?.core?.resources?.() ?? {};
  return Object.values(resources).filter((name) => name === "signal").length;
}

/** Whether the script has a listener of its own for a signal. If Deno does not let that be found out, it has none. */
function scriptListens(signal: EndingSignal): boolean {
  const listener = listeners.get(signal) ?? ((): void => {});
  Deno.addSignalListener(signal, listener);
  const withOurs = boundSignals();
  Deno.removeSignalListener(signal, listener);
  const without = boundSignals();
  if (listeners.has(signal)) Deno.addSignalListener(signal, listener);
  return withOurs > 0 && without === withOurs;
}

/** The running Deno's version as one number: 209 for 2.9. */
function denoVersion(): number {
  const [major, minor] = Deno.version.deno.split(".").map(Number);
  return major * 100 + minor;
}

/**
 * Whether a signal that has come, but has not been delivered, still reaches a listener that is removed and added again.
 * Deno does not document that, and it cannot be tried without a signal, so it is trusted only where it has been seen.
 */
export function keepsPendingSignals(): boolean {
  return denoVersion() <= 209;
}

/** Lets a signal be delivered that came during synchronous work. */
export async function deliverSignals(): Promise<void> {
  // A turn alone may come first: on Deno 2.8, where it is a timer, and on 2.9 just after an `import()`.
  await (denoVersion() >= 208 ? Promise.all([turn(), anyOperation()]) : turn());
}

/** Waits for work on another thread, which is reported in line with signals. Work that is over at once does not count. */
async function anyOperation(): Promise<void> {
  for (let wasAwaited = false; !wasAwaited;) {
    let isOver = false;
    const work = crypto.subtle.digest("SHA-256", new Uint8Array(SMALL_WORK_BYTES)).then(() => isOver = true);
    for (let i = 0; i < ENOUGH_MICROTASKS; i++) await undefined;
    wasAwaited = !isOver;
    await work;
  }
}

/** Before 2.9, a script needs the whole of --allow-run to signal itself, and would be prompted for it. */
export function maySignalItself(): boolean {
  return !onWindows && (denoVersion() >= 209 || isGranted({ name: "run" }));
}

/** The status that a shell reports after a signal. */
export function statusAfter(signal: EndingSignal): number {
  return 128 + NUMBERS[signal];
}

/**
 * Dies of a signal that the library no longer listens for. That, unlike an exit, tells a calling shell to stop its loop
 * too. Returns only if the script has a listener of its own.
 */
export function raise(signal: EndingSignal): void {
  const survives = scriptListens(signal);
  if (maySignalItself() && tried(() => Deno.kill(Deno.pid, signal))) {
    if (!survives) pauseSync(DYING_MS);
  } else if (!survives) Deno.exit(statusAfter(signal));
}
