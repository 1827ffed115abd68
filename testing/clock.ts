// The clock of a rehearsal. It stands still while the script works, and jumps to the next timer when that only waits.

import { inScope, presentScope } from "../host/mod.ts";
import type { MadeUpClock } from "../shell/pace.ts";

/** With a clock that takes no time, a loop that polls in vain would spin for ever. */
export const MOST_WAITS = 100_000;

/** Unlike the message behind `turn`, this never comes while promises are still settling one another. */
const { setImmediate } = globalThis as unknown as { setImmediate(action: () => void): void };

interface Timer {
  readonly due: number;
  /** Missing once it has been cancelled. */
  action?: () => void;
}

/** Fires timers in the order in which they are due, and those that are due together in the order in which they were set. */
export class Clock implements MadeUpClock {
  /** Milliseconds since the start. */
  elapsed = 0;
  /** The next one comes last. */
  readonly #timers: Timer[] = [];
  readonly #awaited = new Set<Promise<unknown>>();
  readonly #onTooManyWaits: () => void;
  #fired = 0;
  #ticking?: Promise<void>;
  /** Whether work has gone on since the present tick began. Both may come in one turn, with the tick in the work's midst. */
  #hasJustWorked = false;
  #isStopped = false;

  constructor(onTooManyWaits: () => void) {
    this.#onTooManyWaits = onTooManyWaits;
  }

  after(ms: number, action: () => void): () => void {
    const scope = presentScope();
    const timer: Timer = { due: this.elapsed + ms, action: () => inScope(scope, action) };
    if (ms !== Infinity) this.#timers.splice(this.#placeFor(timer), 0, timer);
    this.#tickSoon();
    return () => timer.action = undefined;
  }

  standStillFor(work: Promise<unknown>): void {
    if (this.#awaited.has(work)) return;
    this.#awaited.add(work);
    const goOn = (): void => {
      this.#awaited.delete(work);
      this.#hasJustWorked = true;
      this.#tickSoon();
    };
    work.then(goOn, goOn);
  }

  /** No timer fires from now on. */
  stop(): void {
    this.#isStopped = true;
  }

  /** Resolves once the clock has nothing under way in the event loop, which a test would take for a leak. */
  async atRest(): Promise<void> {
    await Promise.allSettled([this.#ticking, ...this.#awaited]);
  }

  #placeFor({ due }: Timer): number {
    let [low, high] = [0, this.#timers.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#timers[middle].due > due) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Each timer gets a turn of the event loop to itself, so that what it sets off is done before the next is due. */
  #tickSoon(): void {
    if (this.#isStopped || this.#timers.length === 0 || this.#ticking) return;
    this.#hasJustWorked = false;
    this.#ticking = new Promise<void>((resolve) => setImmediate(resolve)).then(() => {
      this.#ticking = undefined;
      if (this.#isStopped || this.#awaited.size > 0) return;
      if (!this.#hasJustWorked) this.#fireNext();
      this.#tickSoon();
    });
  }

  #fireNext(): void {
    for (let timer; (timer = this.#timers.pop());) {
      if (!timer.action) continue;
      if (++this.#fired > MOST_WAITS) return this.#onTooManyWaits();
      this.elapsed = timer.due;
      return timer.action();
    }
  }
}
