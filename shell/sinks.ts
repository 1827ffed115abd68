// Consumes a cursor and closes it: the loop under every sink, the shape of a fold, and the sinks that need no I/O.

import { checkArity, describe, isThenable, refuse } from "./checks.ts";
import { type Cursor, END, ignore, WAIT } from "./cursor.ts";
import { hook } from "./hook.ts";
import { interruptible } from "./interrupt.ts";
import { takeFirst } from "./operators.ts";
import { cursorOf, type Source } from "./source.ts";

/** Runs `body` on a cursor and then closes it. A failure to close never hides the body's own error. */
export async function consume<T, R>(source: Cursor<T>, body: (cursor: Cursor<T>) => Promise<R>): Promise<R> {
  const cursor = interruptible(source);
  const blame = hook.site();
  try {
    const result = await body(cursor);
    await cursor.close();
    return result;
  } catch (error) {
    await cursor.close(error).catch(ignore);
    throw blame(error);
  }
}

/** Hands every item to `each`, waiting for any promise that it returns, and closes the cursor. */
export function drain<T>(source: Cursor<T>, each: (item: T) => unknown): Promise<void> {
  return consume(source, async (cursor) => {
    for (let pause = burst(cursor, each); pause; pause = burst(cursor, each)) await pause;
  });
}

/** Runs until something must be awaited. V8 optimises this loop better outside an async function. */
function burst<T>(cursor: Cursor<T>, each: (item: T) => unknown): PromiseLike<unknown> | undefined {
  for (;;) {
    const step = cursor.take();
    if (step === END) return undefined;
    if (step === WAIT) return cursor.wait();
    const result = each(step);
    if (isThenable(result)) return result;
  }
}

/** Gathers every item, and closes the cursor. */
export async function collect<T>(cursor: Cursor<T>): Promise<T[]> {
  const items: T[] = [];
  await drain(cursor, (item) => items.push(item));
  return items;
}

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

/**
 * Runs a source to its end for its effects, and drops the items.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { glob, rm, sh } from "@terrapin/shell";
 *
 * await sh(glob("build/*.o").map(rm));
 * ```
 */
export async function sh(source: Source<unknown>): Promise<void> {
  checkArity("sh", arguments, 1, "for several sources, write sh(cat(a, b))");
  await drain(cursorOf("sh", source), ignore);
}

/**
 * Gives the only item of a source, and throws if there is none or more than one.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { glob, single } from "@terrapin/shell";
 *
 * const wheel = await single(glob("dist/*.whl"));
 * ```
 */
export async function single<T>(source: Source<T>): Promise<T> {
  checkArity("single", arguments, 1);
  const items = await collect(takeFirst(cursorOf("single", source), 2));
  if (items.length === 1) return items[0];
  const found = items.length === 0 ? "none" : `more than one, starting with ${items.map(describe).join(" and ")}`;
  throw new Error(`single expected exactly one item, but the source had ${found}`);
}
