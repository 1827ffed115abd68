// The script's abrupt end: by `exit`, an uncaught error, SIGINT, SIGTERM or the loss of its terminal. This hears of it,
// undoes what is on its list, and dies of the signal. It listens for signals only while the list has entries.

import { checkArity, ignore, pauseSync, refuse, turn } from "../shell/mod.ts";
import { warnOfUnrun } from "./blame.ts";
import { tried } from "./errors.ts";
import { isGranted, listenersFor, onWindows } from "./runtime.ts";
import { whenFatal } from "./uncaught.ts";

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
type EndingSignal = keyof typeof NUMBERS;

type Stream = { isTerminal(): boolean };

// Deno goes through a signal's listeners as they stand, and would call one again that is added anew meanwhile.
const LISTENERS: Record<EndingSignal, () => void> = {
  SIGINT: () => queueMicrotask(() => hear("SIGINT")),
  SIGTERM: () => queueMicrotask(() => hear("SIGTERM")),
  SIGHUP: () => queueMicrotask(() => terminalGoes() ? hear("SIGHUP") : passOnHangUp()),
};
const listening: Record<EndingSignal, boolean> = { SIGINT: false, SIGTERM: false, SIGHUP: false };
/** The standard streams that were terminals when the library first listened. */
let terminals: Stream[] | undefined;

/** Whether a standard stream is a terminal. One that has been hung up, or closed, is not. */
export function isTerminal(stream: Stream): boolean {
  let answer = false;
  tried(() => answer = stream.isTerminal());
  return answer;
}

/** Whether the script may be on a terminal. If it was not when the library first listened, nobody need ask again. */
export function mayHaveTerminal(): boolean {
  return terminals?.length !== 0;
}

/** Starts or stops having `hear` called for SIGINT, SIGTERM and the loss of the terminal. */
function listen(wanted: boolean): void {
  listenFor("SIGINT", wanted);
  if (onWindows) return;
  listenFor("SIGTERM", wanted);
  terminals ??= [Deno.stdin, Deno.stdout, Deno.stderr].filter(isTerminal);
  if (terminals.length > 0) listenFor("SIGHUP", wanted);
}

function listenFor(signal: EndingSignal, wanted: boolean): void {
  listening[signal] = wanted;
  // Not `tried`, since its closures would be made and called between every two commands.
  try {
    if (wanted) Deno.addSignalListener(signal, LISTENERS[signal]);
    else Deno.removeSignalListener(signal, LISTENERS[signal]);
  } catch {
    // Where Deno offers no signals, the other ways of ending are still covered.
  }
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
  if (scriptListens("SIGHUP")) return;
  listenFor("SIGHUP", false);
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
  const listener = LISTENERS[signal];
  Deno.addSignalListener(signal, listener);
  const withOurs = boundSignals();
  Deno.removeSignalListener(signal, listener);
  const without = boundSignals();
  if (listening[signal]) Deno.addSignalListener(signal, listener);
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
function keepsPendingSignals(): boolean {
  return denoVersion() <= 209;
}

let latestDelivery: Promise<void> | undefined;

/** Lets a signal be delivered that came during synchronous work. Callers go on in the order in which they came. */
export function deliverSignals(): Promise<void> {
  // A turn alone may come first: on Deno 2.8, where it is a timer, and on 2.9 just after an `import()`.
  return latestDelivery = Promise.all([latestDelivery, turn(), denoVersion() >= 208 && anyOperation()]).then(ignore);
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
function statusAfter(signal: EndingSignal): number {
  return 128 + NUMBERS[signal];
}

/**
 * Dies of a signal that the library no longer listens for. That, unlike an exit, tells a calling shell to stop its loop
 * too. Returns only if the script has a listener of its own.
 */
function raise(signal: EndingSignal, wasSent: boolean = false): void {
  const survives = scriptListens(signal);
  // Sent again to a script that goes on, the signal would also end whatever that starts next.
  if (survives && wasSent) return;
  if (maySignalItself() && tried(() => Deno.kill(Deno.pid, signal))) {
    if (!survives) pauseSync(DYING_MS);
  } else if (!survives) Deno.exit(statusAfter(signal));
}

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
let awaitsUnload = false;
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
 * Starts listening for signals ahead of a clean-up that is added before the event loop next turns, which is when a
 * signal is heard. Returns the function to call if none is added after all.
 */
export function listenAhead(): () => void {
  if (signalsWanted && !signalsHeld) listen(signalsHeld = true);
  return updateListeners;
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
  if (needed !== awaitsUnload) listenForExit(awaitsUnload = needed);
  const worthListening = needed && (ending !== undefined || cleanups.values().some(({ passive }) => !passive));
  if (signalsHeld === (worthListening && signalsWanted)) return;
  listen(signalsHeld = !signalsHeld);
}

/** The listeners for `unload`, while that of the clean-ups is among them, and if they can be seen. */
let beside: ReturnType<typeof listenersFor>;

/**
 * The clean-ups run after the listeners that the script had added by the time of the first, and before any later one.
 * If the script has none, there is no order to keep, and the listener need not come and go with each command.
 */
function listenForExit(wanted: boolean): void {
  if (beside?.every(isOwnListener)) return;
  removeEventListener("unload", atExit);
  beside = undefined;
  if (!wanted) return;
  addEventListener("unload", atExit);
  whenFatal(atExit);
  beside = listenersFor("unload");
}

function isOwnListener({ callback }: { callback: unknown }): boolean {
  return callback === atExit || callback === warnOfUnrun;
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
  runAll(hurry);
  ending = cleaning = interruptedAt = undefined;
  updateListeners();
  raise(signal, wasSent);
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
  await endBy("SIGINT", undefined, false);
}
