// Synchronous reads are fast but starve timers, signals and other pipelines, so they run in slices.

import { hook } from "./hook.ts";

const SLICE_MS = 16;
const ITEMS_PER_CLOCK_READ = 64;

/** A clock that is not the system's. It jumps to its next timer once the code that uses it has nothing else to do. */
export interface MadeUpClock {
  /** Sets a timer, and returns its canceller. */
  after(ms: number, action: () => void): () => void;
  /** Stands still until some work has settled. */
  standStillFor(work: Promise<unknown>): void;
}

let findClock: () => MadeUpClock | undefined = () => undefined;
let sliceEnd: number | undefined;
let turning: Promise<void> | undefined;
let countdown = ITEMS_PER_CLOCK_READ;

/** Says how to find the clock of the calling code, if that is a made-up one. */
export function setClockLookup(lookup: () => MadeUpClock | undefined): void {
  findClock = lookup;
}

/** Gives back a wait that is over in a moment, so that no timer of a made-up clock should overtake it. */
export function momentary<T>(work: Promise<T>): Promise<T> {
  findClock()?.standStillFor(work);
  return work;
}

/** Whether synchronous work has used up its slice, and should await `turn`. */
export function sliceIsOver(): boolean {
  const now = performance.now();
  return now > (sliceEnd ??= now + SLICE_MS);
}

/** `sliceIsOver` for steps so cheap that reading the clock for each would dominate. */
export function manyStepsTaken(): boolean {
  if (--countdown > 0) return false;
  countdown = ITEMS_PER_CLOCK_READ;
  return sliceIsOver();
}

/** Lets the event loop go round once. */
export function turn(): Promise<void> {
  turning ??= new Promise((resolve) =>
    soon(() => {
      turning = undefined;
      sliceEnd = performance.now() + SLICE_MS;
      resolve();
    })
  );
  return momentary(turning);
}

/** Calls `action` in the next turn. A message takes a thirtieth of the time of the shortest timer. */
function soon(action: () => void): void {
  if (hook.messagesDelaySignals()) return void setTimeout(action, 0);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    port2.close();
    action();
  };
  port2.postMessage(null);
}

/** The turn that is under way, if one is. Its ports stay open until it is over. */
export function presentTurn(): Promise<void> | undefined {
  return turning && momentary(turning);
}

/** Waits for `work`, but no longer than `ms`. Resolves to whether it finished, and then holds the script no longer. */
export function finishesWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const cancel = after(ms, () => resolve(false));
    const finish = (): void => {
      cancel();
      resolve(true);
    };
    work.then(finish, finish);
  });
}

/** `setTimeout` for any delay up to `Infinity` (the built-in fires at once past 24 days). Returns its canceller. */
export function after(ms: number, action: () => void): () => void {
  const clock = findClock();
  if (clock) return clock.after(ms, action);
  const longest = 2 ** 31 - 1;
  let timer: ReturnType<typeof setTimeout>;
  const arm = (left: number): void => {
    timer = left > longest ? setTimeout(() => arm(left - longest), longest) : setTimeout(action, left);
  };
  arm(ms);
  return () => clearTimeout(timer);
}

/** Resolves after `ms`. */
export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => after(ms, resolve));
}

/** Blocks the thread, for the few places that cannot await. */
export function pauseSync(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}
