// Stages that sort. Each holds its whole input in memory.

import { checkFunction, refuse } from "./checks.ts";
import { Cursor, END, WAIT } from "./cursor.ts";
import { consult, sift } from "./operators.ts";
import { compare, sortValues } from "./order.ts";
import { paced } from "./source.ts";
import { stage } from "./stage.ts";

function sorted<T>(source: Cursor<T>, arrange: (items: T[]) => T[]): Cursor<T> {
  let items: T[] = [];
  let index = -1;
  return new Cursor<T>({
    source,
    pure: true,
    next: paced<T>(() => {
      while (index < 0) {
        const step = source.take();
        if (step === WAIT) return WAIT;
        if (step !== END) items.push(step);
        else [items, index] = [arrange(items), 0];
      }
      return index < items.length ? items[index++] : END;
    }),
  });
}

/**
 * Sorts numbers and dates by value, strings by code point (like `LC_ALL=C sort`), and arrays item by item.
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
    return (source) => sorted(source, (items) => sortValues("sort", items));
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
    return (source) => {
      const keyed = consult<T, unknown, Keyed>(source, key, (key, item) => ({ key, item }));
      const inOrder = sorted(keyed, (all) => all.sort((a, b) => compare("sortOn", a.key, b.key)));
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
    return typeof result === "number" ? result : refuse("sortBy", "a number from its callback, such as a - b", result);
  };
  return stage<T, T>("sortBy", arguments, () => {
    checkFunction("sortBy", order);
    return (source) => sorted(source, (items) => items.sort(checked));
  });
}
