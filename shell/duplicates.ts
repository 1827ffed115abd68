// The stages that drop repeated items.

import { checkArity, checkFunction } from "./checks.ts";
import { detach } from "./detach.ts";
import { equalityKey, tableKeys } from "./keys.ts";
import { selector, sift, siftByCallback, SKIP, type Verdict } from "./operators.ts";
import { stage } from "./stage.ts";

/** Makes the function that keeps or drops an item, given its key. */
type RepeatFilter = <T>() => (key: unknown, item: T) => Verdict<T>;

const unlikePrevious: RepeatFilter = <T>() => {
  const select = selector<T>();
  let previous: unknown = SKIP;
  return (value: unknown, item: T) => {
    const key = equalityKey(value);
    const repeated = key === previous || Object.is(key, previous);
    previous = key;
    return select(!repeated, item);
  };
};

const unlikeAnyEarlier: RepeatFilter = <T>() => {
  const seen = new Set<unknown>();
  const keyOf = tableKeys();
  return (value: unknown, item: T) => {
    const key = keyOf(value);
    if (seen.has(key)) return SKIP;
    const kept = detach(item);
    seen.add(key === item ? kept : detach(key));
    return kept;
  };
};

function byItem<T>(name: string, given: IArguments, newFilter: RepeatFilter): TransformStream<T, T> {
  return stage<T, T>(name, given, () => {
    if (given[0] !== undefined) throw new TypeError(`${name} takes no argument: for a key, write ${name}On(fn)`);
    checkArity(name, given, 0);
    return (source) => {
      const decide = newFilter<T>();
      return sift<T, T>(source, (item) => decide(item, item), { pure: true });
    };
  });
}

function byKey<T>(
  name: string,
  given: IArguments,
  newFilter: RepeatFilter,
  key: (item: T) => unknown,
): TransformStream<T, T> {
  return stage<T, T>(name, given, () => {
    checkFunction(name, key);
    checkArity(name, given, 1);
    return (source) => siftByCallback<T, unknown, T>(source, key, newFilter<T>(), name);
  });
}

/**
 * Drops each item that equals the one before it. Arrays, plain objects, dates and bytes are compared by content.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { select, uniq } from "@terrapin/shell";
 *
 * await select([1, 1, 2, 1]).pipe(uniq()).toArray(); // [1, 2, 1]
 * ```
 */
export function uniq<T>(): TransformStream<T, T> {
  return byItem("uniq", arguments, unlikePrevious);
}

/**
 * Like `uniq`, but compares a key of each item.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { input, uniqOn } from "@terrapin/shell";
 *
 * const firstOfEachDay = input("app.log").pipe(uniqOn((line) => line.slice(0, 10)));
 * ```
 */
export function uniqOn<T>(key: (item: T) => unknown): TransformStream<T, T> {
  return byKey("uniqOn", arguments, unlikePrevious, key);
}

/**
 * Drops each item that `equal` finds the same as the last one kept.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { select, uniqBy } from "@terrapin/shell";
 *
 * await select([10, 11, 12, 20]).pipe(uniqBy((a, b) => b - a < 5)).toArray(); // [10, 20]
 * ```
 */
export function uniqBy<T>(equal: (kept: T, item: T) => unknown): TransformStream<T, T> {
  return stage<T, T>("uniqBy", arguments, () => {
    checkFunction("uniqBy", equal);
    checkArity("uniqBy", arguments, 1);
    return (source) => {
      const select = selector<T>();
      let last: { kept: T } | undefined;
      return siftByCallback<T, unknown, T>(source, (item) => last && equal(last.kept, item), (repeated, item) => {
        if (!repeated) last = { kept: item };
        return select(!repeated, item);
      }, "uniqBy");
    };
  });
}

/**
 * Drops each item that has appeared before, comparing as `uniq` does. It remembers every distinct item.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { nub, select } from "@terrapin/shell";
 *
 * await select([1, 2, 1, 3]).pipe(nub()).toArray(); // [1, 2, 3]
 * ```
 */
export function nub<T>(): TransformStream<T, T> {
  return byItem("nub", arguments, unlikeAnyEarlier);
}

/**
 * Like `nub`, but compares a key of each item.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { input, nubOn } from "@terrapin/shell";
 *
 * const addresses = input("emails.txt").pipe(nubOn((address) => address.toLowerCase()));
 * ```
 */
export function nubOn<T>(key: (item: T) => unknown): TransformStream<T, T> {
  return byKey("nubOn", arguments, unlikeAnyEarlier, key);
}
