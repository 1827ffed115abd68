// A child keeps the script alive only while somebody waits for it, so that a forgotten Shell cannot hang the script.

import { after } from "../shell/pace.ts";

/** After this many waits the output counts as flowing, and the script is let go only once that has paused. */
const FLOWING_WAITS = 32;
const PAUSE_MS = 100;

/**
 * Counts the waits for one child. Letting go after each chunk would have V8 optimise Deno's `ref` and `unref`, and do so
 * again when the child ends. Deno 2.9 crashes if the script exits during that.
 */
export class Attendance {
  readonly #hold: (isHeld: boolean) => void;
  #waiting = 0;
  #waits = 0;
  #isHeld = false;
  #isOver = false;
  #cancelLook?: () => void;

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
      else if (!this.#isOver) this.#cancelLook ??= after(PAUSE_MS, () => this.#letGoIfIdle());
    }
  }

  /** Leaves the hold to the caller from now on. */
  end(): void {
    this.#isOver = true;
    this.#cancelLook?.();
  }

  #letGoIfIdle(): void {
    this.#cancelLook = undefined;
    if (this.#waiting === 0 && !this.#isOver) this.#hold(this.#isHeld = false);
  }
}
