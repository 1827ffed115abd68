// What a fold is. The ready-made ones are in `folds.ts`.

import { refuse } from "./checks.ts";

/**
 * A reusable way to summarise items of type `T` as an `R`, for `Shell.fold`.
 *
 * @example
 * ```ts
 * import { type Fold, input } from "@terrapin/shell";
 *
 * const widest: Fold<string, number> = {
 *   start() {
 *     let width = 0;
 *     return { add: (line) => void (width = Math.max(width, line.length)), result: () => width };
 *   },
 * };
 * await input("README.md").fold(widest);
 * ```
 */
export interface Fold<T, R> {
  /** Begins one pass: `add` gets each item, and `result` is called after the last. */
  start(): { add: (item: T) => void; result: () => R };
  /** Only a `PickingFold` has this. */
  readonly picks?: false;
}

/** A fold whose result is one of its items, and so has their type, or `undefined` if there are none. */
export interface PickingFold {
  /** Begins one pass, as for any fold. */
  start(): { add: (item: unknown) => void; result: () => unknown };
  /** Tells this kind of fold from the others. */
  readonly picks: true;
}

/** Refuses anything but a fold. */
export function checkFold(who: string, fold: unknown): asserts fold is Fold<unknown, unknown> {
  if (typeof (fold as Fold<never, unknown> | undefined)?.start === "function") return;
  const advice = typeof fold === "function" ? "a callback belongs in .reduce(fn, initial)" : undefined;
  refuse(who, "a fold, such as countLines or Folds.sum", fold, advice);
}
