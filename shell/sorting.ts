// Stages that sort. Each holds its whole input in memory.

import { checkArity, checkFunction, refuse } from "./checks.ts";
import { compare } from "./compare.ts";
import { END } from "./cursor.ts";
import { gathered, type Gatherer, handOut } from "./gathering.ts";
import { sift, siftByCallback } from "./operators.ts";
import { stage } from "./stage.ts";
import { TextPile } from "./text_pile.ts";

type Sorter<T> = Gatherer<T, T>;

function comparing<T>(order: (a: T, b: T) => number, items: T[] = []): Sorter<T> {
  return { add: (item) => void items.push(item), finish: () => handOut(items.sort(order)) };
}

/** Sorts by `compare`, but far faster for as long as every item is a string that UTF-8 can hold. */
function defaultSorter<T>(): Sorter<T> {
  const pile = new TextPile();
  let general: Sorter<T> | undefined;
  return {
    add(item): void {
      if (!general && typeof item === "string" && item.isWellFormed()) return pile.add(item);
      general ??= comparing(
        (a, b) => compare("sort", a, b),
        Array.from({ length: pile.length }, (_, i) => pile.at(i) as T),
      );
      general.add(item);
    },
    finish() {
      if (general) return general.finish();
      const order = pile.order();
      let index = 0;
      return () => index < order.length ? pile.at(order[index++]) as T : END;
    },
  };
}

/**
 * Sorts numbers and dates by value, strings by code point (like `LC_ALL=C sort` on valid UTF-8), and arrays item by
 * item.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { select, sort } from "@terrapin/shell";
 *
 * await select([10, 9, 100]).pipe(sort()).toArray(); // [9, 10, 100]
 * ```
 */
export function sort<T>(): TransformStream<T, T> {
  return stage<T, T>("sort", arguments, () => {
    if (arguments[0] !== undefined) throw new TypeError("sort takes no argument: write sortOn(key) or sortBy(compare)");
    checkArity("sort", arguments, 0);
    return (source) => gathered(source, defaultSorter<T>());
  });
}

/**
 * Sorts, stably, by a key that is worked out once for each item. The callback may be async.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { datefile, ls, sortOn } from "@terrapin/shell";
 *
 * const oldestFirst = ls("backups").pipe(sortOn(datefile));
 * ```
 */
export function sortOn<T>(key: (item: T) => unknown): TransformStream<T, T> {
  type Keyed = { key: unknown; item: T };
  return stage<T, T>("sortOn", arguments, () => {
    checkFunction("sortOn", key);
    checkArity("sortOn", arguments, 1, "for the reverse order, negate the key or use sortBy");
    return (source) => {
      const keyed = siftByCallback<T, unknown, Keyed>(source, key, (key, item) => ({ key, item }), "sortOn");
      const inOrder = gathered(keyed, comparing<Keyed>((a, b) => compare("sortOn", a.key, b.key)));
      return sift<Keyed, T>(inOrder, ({ item }) => item, { pure: true });
    };
  });
}

/**
 * Sorts, stably, with a comparison function like that of `Array.prototype.sort`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { input, sortBy } from "@terrapin/shell";
 *
 * const names = input("names.txt").pipe(sortBy(new Intl.Collator("sv").compare));
 * ```
 */
export function sortBy<T>(order: (a: T, b: T) => number): TransformStream<T, T> {
  const checked = (a: T, b: T): number => {
    const result = order(a, b);
    // Infinity less Infinity is NaN too, and there it does mean a tie.
    if (typeof result === "number" && (!Number.isNaN(result) || a === b)) return result;
    const advice = Number.isNaN(result) ? "for strings or missing values, use sortOn(key)" : undefined;
    return refuse("sortBy", "a number from its callback, such as a - b", result, advice);
  };
  return stage<T, T>("sortBy", arguments, () => {
    checkFunction("sortBy", order);
    checkArity("sortBy", arguments, 1);
    return (source) => gathered(source, comparing(checked));
  });
}
