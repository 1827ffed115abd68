// Stages that number, label or cut short a stream of any type.

import { checkArity, checkCount, checkFunction } from "./checks.ts";
import { END } from "./cursor.ts";
import { consult, sift, takeFirst } from "./operators.ts";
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
    return (source) => consult<T, unknown, T>(source, keep, (kept, item) => kept ? item : END, "limitWhile");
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
