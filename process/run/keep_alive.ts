// A child keeps the script alive only while somebody waits for it, so that a forgotten Shell cannot hang the script.

import { after } from "../../shell/mod.ts";

/** After this many waits the child is let go only every `PAUSE_MS`, and no longer after each chunk. */
const FLOWING_WAITS = 32;
const PAUSE_MS = 100;

/**
 * Holds the script during each wait for one child. If Deno's `ref` and `unref` were called for every chunk, V8 would
 * optimise them in the background, and Deno 2.9 crashes if the script exits during that.
 */
export class KeepAlive {
  readonly #hold: (isHeld: boolean) => void;
  #waiting = 0;
  #waits = 0;
  #isHeld = false;
  #isOver = false;
  #cancelTimer?: () => void;

  constructor(hold: (isHeld: boolean) => void) {
    this.#hold = hold;
  }

  /** Holds the script until the work is done. */
  async during(work: Promise<unknown>): Promise<void> {
    this.#waiting++;
    if (!this.#isHeld) this.#hold(this.#isHeld = true);
    try {
      await work;
    } finally {
      this.#waiting--;
      if (++this.#waits < FLOWING_WAITS) this.#letGoIfIdle();
      else if (!this.#isOver) this.#cancelTimer ??= after(PAUSE_MS, () => this.#letGoIfIdle());
    }
  }

  /** Stops letting go of the script, so that the caller can hold it while the child is being ended. */
  end(): void {
    this.#isOver = true;
    this.#cancelTimer?.();
  }

  #letGoIfIdle(): void {
    this.#cancelTimer = undefined;
    if (this.#waiting === 0 && !this.#isOver) this.#hold(this.#isHeld = false);
  }
}
