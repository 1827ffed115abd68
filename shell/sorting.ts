// Stages that sort. Each holds its whole input in memory.

import { checkArity, checkFunction, refuse } from "./checks.ts";
import { compare } from "./compare.ts";
import { END } from "./cursor.ts";
import { consult, gathered, type Gatherer, handOut, sift } from "./operators.ts";
import { stage } from "./stage.ts";

type Sorter<T> = Gatherer<T, T>;

function comparing<T>(order: (a: T, b: T) => number, items: T[] = []): Sorter<T> {
  return { add: (item) => void items.push(item), finish: () => handOut(items.sort(order)) };
}

/** Sorts by `compare`, but far faster for as long as every item is a string that UTF-8 can hold. */
function natural<T>(): Sorter<T> {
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
    return (source) => gathered(source, natural<T>());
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
      const keyed = consult<T, unknown, Keyed>(source, key, (key, item) => ({ key, item }), "sortOn");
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

/** This many texts are sorted faster by comparing them whole. */
const FEW = 6;
/** A key holds this many bytes, as digits of a base that leaves 0 for the end of the text. */
const [KEY_BYTES, BASE] = [6, 257];

/**
 * Strings to be sorted, kept end to end as UTF-8, whose order is that of code points. Kept as strings, they would spend
 * longer in the garbage collector and in cache misses than in being sorted.
 */
class TextPile {
  readonly #encoder = new TextEncoder();
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  #bytes = new Uint8Array(1 << 12);
  /** Where each text starts, and where the last one ends. */
  readonly #starts = [0];

  /** The number of strings. */
  get length(): number {
    return this.#starts.length - 1;
  }

  /** Adds a string that has no lone surrogate. */
  add(text: string): void {
    const start = this.#starts[this.length];
    const needed = start + 3 * text.length;
    if (needed > this.#bytes.length) {
      // Memory that is never touched costs nothing, so growing in large steps only saves copies.
      const larger = new Uint8Array(4 * needed);
      larger.set(this.#bytes.subarray(0, start));
      this.#bytes = larger;
    }
    this.#starts.push(start + this.#encoder.encodeInto(text, this.#bytes.subarray(start)).written);
  }

  /** The string that was added at an index. */
  at(index: number): string {
    return this.#decoder.decode(this.#bytes.subarray(this.#starts[index], this.#starts[index + 1]));
  }

  /** The indices in the order of their strings. It is a three-way radix quicksort, so a common start is read once. */
  order(): Uint32Array {
    const [bytes, starts] = [this.#bytes, this.#starts];
    const order = new Uint32Array(this.length).map((_, i) => i);
    const keys = new Float64Array(order.length);

    function loadKeys(from: number, to: number, depth: number): void {
      for (let i = from; i < to; i++) {
        const start = starts[order[i]] + depth, end = starts[order[i] + 1];
        let key = 0;
        for (let at = start; at < start + KEY_BYTES; at++) key = key * BASE + (at < end ? bytes[at] + 1 : 0);
        keys[i] = key;
      }
    }

    function isBefore(a: number, b: number, depth: number): boolean {
      let i = starts[a] + depth, j = starts[b] + depth;
      const aEnd = starts[a + 1], bEnd = starts[b + 1];
      while (i < aEnd && j < bEnd && bytes[i] === bytes[j]) i++, j++;
      return j < bEnd && (i >= aEnd || bytes[i] < bytes[j]);
    }

    function swap(i: number, j: number): void {
      const key = keys[i], index = order[i];
      keys[i] = keys[j], order[i] = order[j];
      keys[j] = key, order[j] = index;
    }

    /** Sorts a range whose texts agree in their first `depth` bytes, or leaves its parts in `pending`. */
    function partition(from: number, to: number, depth: number): void {
      const pivot = keys[from + Math.floor(Math.random() * (to - from))];
      let less = from, greater = to;
      for (let i = from; i < greater;) {
        if (keys[i] < pivot) swap(i++, less++);
        else if (keys[i] > pivot) swap(i, --greater);
        else i++;
      }
      if (less - from > 1) pending.push(from, less, depth);
      if (to - greater > 1) pending.push(greater, to, depth);
      const deeper = depth + KEY_BYTES;
      if (greater - less <= FEW) {
        for (let i = less + 1; i < greater; i++) {
          for (let j = i; j > less && isBefore(order[j], order[j - 1], deeper); j--) swap(j, j - 1);
        }
      } else if (starts[order[less]] + deeper <= starts[order[less] + 1]) {
        loadKeys(less, greater, deeper);
        pending.push(less, greater, deeper);
      }
    }

    const pending = [0, order.length, 0];
    loadKeys(0, order.length, 0);
    while (pending.length > 0) {
      const depth = pending.pop()!, to = pending.pop()!;
      partition(pending.pop()!, to, depth);
    }
    return order;
  }
}
