/**
 * Summaries for `Shell.fold`. `all` runs several in one pass.
 *
 * @module
 */

import { checkArity, checkFunction, isThenable, refuse } from "./checks.ts";
import { compare } from "./compare.ts";
import { Counter } from "./counter.ts";
import { checkFold, type Fold, type PickingFold } from "./fold.ts";

function folding<T, S>(initial: S, step: (state: S, item: T) => S): Fold<T, S> {
  return {
    start() {
      let state = initial;
      return { add: (item) => void (state = step(state, item)), result: () => state };
    },
  };
}

function numeric(who: string, item: number): number {
  return typeof item === "number" ? item : refuse(who, "numbers", item, "convert with .map(Number)");
}

function picking(isBetter: (item: unknown, best: unknown) => boolean): PickingFold {
  const { start } = folding(
    undefined,
    (best: unknown, item) => best === undefined || isBetter(item, best) ? item : best,
  );
  return { picks: true, start };
}

function countMatches(who: string, text: string, pattern: RegExp): number {
  if (typeof text !== "string") refuse(who, "lines of text", text, "make strings with .map, or with Bytes.lines()");
  return text.match(pattern)?.length ?? 0;
}

/** The number of items. Permissions: none. */
export const length: Fold<unknown, number> = folding(0, (count) => count + 1);

/** The sum of the numbers, which is 0 for none. Permissions: none. */
export const sum: Fold<number, number> = folding(0, (total, item) => total + numeric("Folds.sum", item));

/** The least item in the order of `sort`, or `undefined` for none. Permissions: none. */
export const min: PickingFold = picking((item, best) => compare("Folds.min", item, best) < 0);

/** The greatest item in the order of `sort`, or `undefined` for none. Permissions: none. */
export const max: PickingFold = picking((item, best) => compare("Folds.max", item, best) > 0);

/** The arithmetic mean, or `undefined` for no numbers. Permissions: none. */
export const mean: Fold<number, number | undefined> = {
  start() {
    let total = 0;
    let count = 0;
    return {
      add(item): void {
        total += numeric("Folds.mean", item);
        count++;
      },
      result: () => count === 0 ? undefined : total / count,
    };
  },
};

/** The last item, or `undefined` for none. Permissions: none. */
export const last: PickingFold = picking(() => true);

/** The number of lines, like `wc -l`. Permissions: none. */
export const countLines: Fold<string, number> = length;

/** The number of words, which are runs of anything but white space, like `wc -w`. Permissions: none. */
export const countWords: Fold<string, number> = folding(
  0,
  (count, line) => count + countMatches("countWords", line, /\S+/g),
);

/** The number of code points, with one more for each line's ending, like `wc -m`. Permissions: none. */
export const countChars: Fold<string, number> = folding(
  0,
  (count, line) => count - countMatches("countChars", line, /[\ud800-\udbff][\udc00-\udfff]/g) + line.length + 1,
);

/**
 * Counts the items under each key. Keys are compared as `uniq` compares items, and stand in the order in which they
 * first appeared. The callback cannot be async.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Folds, input } from "@terrapin/shell";
 *
 * const hits = await input("access.log").fold(Folds.countBy((line) => line.split(" ")[0]));
 * ```
 */
export function countBy<T, K>(key: (item: T) => K): Fold<T, Map<K, number>> {
  checkFunction("Folds.countBy", key);
  checkArity("Folds.countBy", arguments, 1);
  return {
    start() {
      const counter = new Counter<K>();
      return {
        add(item): void {
          const name = key(item);
          if (isThenable(name)) {
            throw new TypeError("Folds.countBy cannot wait for a key: write .map(key).pipe(tally())");
          }
          counter.add(name);
        },
        result: () => counter.toMap(),
      };
    },
  };
}

/**
 * Runs several folds in one pass, and gives their results under the same names.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { countLines, countWords, Folds, input } from "@terrapin/shell";
 *
 * const { lines, words } = await input("README.md").fold(Folds.all({ lines: countLines, words: countWords }));
 * ```
 */
export function all<T, R extends Record<string, unknown>>(
  folds: { [K in keyof R]: { start(): { result: () => R[K] } } } & Record<string, Fold<T, unknown> | PickingFold>,
): Fold<T, { [K in keyof R]: unknown extends R[K] ? T | undefined : R[K] }> {
  checkArity("Folds.all", arguments, 1, "write Folds.all({ name: fold })");
  const entries = Object.entries<Fold<T, unknown> | PickingFold>(
    folds ?? refuse("Folds.all", "an object of folds", folds),
  );
  for (const [name, fold] of entries) checkFold(`"${name}" in Folds.all`, fold);
  return {
    start() {
      const passes = entries.map(([, fold]) => fold.start());
      return {
        add: (item) => passes.forEach((pass) => pass.add(item)),
        result: () => Object.fromEntries(entries.map(([name], i) => [name, passes[i].result()])) as never,
      };
    },
  };
}
