// The stages that number, cut short, count or group items of any type.

import { checkArity, checkCount, checkFunction } from "./checks.ts";
import { Counter } from "./counter.ts";
import { Cursor, END, WAIT } from "./cursor.ts";
import { gathered, handOut } from "./gathering.ts";
import { sift, siftByCallback, takeFirst } from "./operators.ts";
import { stage } from "./stage.ts";

/**
 * Keeps the first `count` items, then stops everything upstream, like `head`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { limit, yes } from "@terrapin/shell";
 *
 * await yes().pipe(limit(2)).toArray(); // ["y", "y"]
 * ```
 */
export function limit<T>(count: number): TransformStream<T, T> {
  return stage<T, T>("limit", arguments, () => {
    checkCount("limit", count);
    checkArity("limit", arguments, 1);
    return (source) => takeFirst(source, count);
  });
}

/**
 * Keeps items up to the first that fails the test, then stops everything upstream.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { input, limitWhile } from "@terrapin/shell";
 *
 * const headers = await input("mail.eml").pipe(limitWhile((line) => line !== "")).toArray();
 * ```
 */
export function limitWhile<T>(keep: (item: T) => unknown): TransformStream<T, T> {
  return stage<T, T>("limitWhile", arguments, () => {
    checkFunction("limitWhile", keep);
    checkArity("limitWhile", arguments, 1);
    return (source) => siftByCallback<T, unknown, T>(source, keep, (kept, item) => kept ? item : END, "limitWhile");
  });
}

/**
 * Pairs each item with its index, counting from 0.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { nl, select } from "@terrapin/shell";
 *
 * await select(["a", "b"]).pipe(nl()).toArray(); // [[0, "a"], [1, "b"]]
 * ```
 */
export function nl<T>(): TransformStream<T, [number, T]> {
  checkArity("nl", arguments, 0, "write source.pipe(nl())");
  return stage<T, [number, T]>("nl", arguments, () => (source) => {
    let index = 0;
    return sift<T, [number, T]>(source, (item) => [index++, item], { pure: true });
  });
}

/** What `header` gives: the first item as the header, and then each later one as a row under that header. */
export type WithHeader<T> = { kind: "header"; header: T } | { kind: "row"; header: T; row: T };

/**
 * Marks the first item as the header, and attaches it to every later one.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { header, inproc } from "@terrapin/shell";
 *
 * for await (const line of inproc("df").pipe(header())) {
 *   if (line.kind === "row") console.log(line.row.slice(line.header.indexOf("Mounted on")));
 * }
 * ```
 */
export function header<T>(): TransformStream<T, WithHeader<T>> {
  checkArity("header", arguments, 0, "write source.pipe(header())");
  return stage<T, WithHeader<T>>("header", arguments, () => (source) => {
    let first: { header: T } | undefined;
    return sift<T, WithHeader<T>>(source, (item) => {
      if (first) return { kind: "row", header: first.header, row: item };
      first = { header: item };
      return { kind: "header", header: item };
    }, { pure: true });
  });
}

/**
 * Keeps the last `count` items, like `tail`, and holds no more than those.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { grep, input, stdout, tail } from "@terrapin/shell";
 *
 * await stdout(input("app.log").pipe(grep("ERROR"), tail(10)));
 * ```
 */
export function tail<T>(count: number): TransformStream<T, T> {
  return stage<T, T>("tail", arguments, () => {
    checkCount("tail", count);
    checkArity("tail", arguments, 1);
    return (source) => {
      const ring: T[] = [];
      let oldest = 0;
      return gathered(source, {
        add(item): void {
          if (ring.length < count) ring.push(item);
          else if (count > 0) {
            ring[oldest++] = item;
            if (oldest === count) oldest = 0;
          }
        },
        finish: () => handOut([...ring.slice(oldest), ...ring.slice(0, oldest)]),
      });
    };
  });
}

/**
 * Gives each distinct item with its count, like `sort | uniq -c | sort -rn`: the most frequent first, and ties in the
 * order of first appearance. Items are compared as `uniq` compares them.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { input, limit, tally, view } from "@terrapin/shell";
 *
 * await view(input("access.log").map((line) => line.split(" ")[0]).pipe(tally(), limit(10)));
 * ```
 */
export function tally<T>(): TransformStream<T, [T, number]> {
  return stage<T, [T, number]>("tally", arguments, () => {
    checkArity("tally", arguments, 0, "for a key, write .map(key).pipe(tally())");
    return (source) => {
      const counter = new Counter<T>();
      return gathered<T, [T, number]>(source, {
        add: (item) => counter.add(item),
        finish: () => handOut(counter.entries().sort((a, b) => b[1] - a[1])),
      });
    };
  });
}

/**
 * Gives arrays of `size` items, and a shorter last one, like `xargs -n`. If the source fails, the items before the
 * error still come first.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, batch, glob } from "@terrapin/shell";
 *
 * await glob("photos/*.png").pipe(batch(100)).forEach((paths) => $`optipng ${paths}`);
 * ```
 */
export function batch<T>(size: number): TransformStream<T, T[]> {
  return stage<T, T[]>("batch", arguments, () => {
    checkCount("batch", size, 1);
    checkArity("batch", arguments, 1);
    return (source) => batches(source, size);
  });
}

function batches<T>(source: Cursor<T>, size: number): Cursor<T[]> {
  const items: T[] = [];
  let failure: { error: unknown } | undefined;
  return new Cursor<T[]>({
    source,
    pure: true,
    next() {
      try {
        while (!failure && items.length < size) {
          const step = source.take();
          if (step === WAIT) return WAIT;
          if (step === END) break;
          items.push(step);
        }
      } catch (error) {
        failure = { error };
      }
      if (items.length > 0) return items.splice(0);
      if (failure) throw failure.error;
      return END;
    },
  });
}
