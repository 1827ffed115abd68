// The `Pattern` that users hold, which wraps a tree, and the checks of what they pass for one.

import { checkArity, isThenable } from "../shell/mod.ts";
import { type Shape, type Tree, tree } from "./tree.ts";

/** Stands for "no parse", since `undefined` is a value that a pattern can yield. */
export const NONE: unique symbol = Symbol("no parse");

/**
 * A description of text that yields a `T` for each way in which it matches. It is immutable, and compiled once.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * const time = P.seq(P.decimal, ":", P.decimal).map(([hours, , minutes]) => hours * 60 + minutes);
 * P.parse(time, "1:30"); // 90
 * ```
 */
export interface Pattern<T> {
  /** Changes the value. `fn` runs only for a parse that is delivered, or whose value `filter` or `flatMap` needs. */
  map<U>(fn: (value: T) => U): Pattern<U>;
  /** Keeps the parses whose value has the type that `keep` tests for. */
  filter<U extends T>(keep: (value: T) => value is U): Pattern<U>;
  /** Keeps the parses whose value passes a test that is not async. Matching may then take more than linear time. */
  filter(keep: (value: T) => unknown): Pattern<T>;
  /** Goes on with a pattern that depends on the value. Matching may then take more than linear time. */
  flatMap<U = string>(fn: (value: T) => Pattern<U> | string): Pattern<U>;
}

/** The type of value that a pattern, or a string that stands for `P.text`, yields. */
export type ValueOf<P> = P extends string ? string : P extends Pattern<infer T> ? T : never;

class TreePattern<T> implements Pattern<T> {
  constructor(readonly root: Tree) {}

  map<U>(fn: (value: T) => U): Pattern<U> {
    checkArity(".map", arguments, 1);
    return make({ kind: "map", body: this.root, fn: callback(".map", fn), ours: false });
  }

  filter(keep: (value: T) => unknown): Pattern<never> {
    checkArity(".filter", arguments, 1);
    return make({ kind: "filter", body: this.root, fn: callback(".filter", keep) });
  }

  flatMap<U>(fn: (value: T) => Pattern<U> | string): Pattern<U> {
    checkArity(".flatMap", arguments, 1);
    callback(".flatMap", fn);
    const who = "The callback of .flatMap";
    return make({ kind: "flatMap", body: this.root, fn: (value: T) => treeOf(who, refuseAsync(who, fn(value))) });
  }
}

/** Makes a pattern. The caller vouches for `T`. */
export function make<T>(shape: Shape): Pattern<T> {
  return new TreePattern<T>(tree(shape));
}

/** Whether the value is a pattern. */
export function isPattern(value: unknown): value is Pattern<unknown> {
  return value instanceof TreePattern;
}

/** Gives the tree of a pattern or a string that was passed to `who`. */
export function treeOf(who: string, pattern: Pattern<unknown> | string): Tree {
  if (typeof pattern === "string") return tree({ kind: "text", text: pattern });
  return pattern instanceof TreePattern ? pattern.root : misuse(who, "a Pattern or a string", pattern);
}

/** Gives back `fn` if it is a function. */
export function callback<F>(who: string, fn: F): F {
  return typeof fn === "function" ? fn : misuse(who, "a function", fn);
}

/** Gives back what a callback returned, unless that is a promise, which matching cannot wait for. */
export function refuseAsync<T>(who: string, value: T): T {
  if (!isThenable(value)) return value;
  // This error is the one to report, and a later failure of the promise must not end the script.
  if (value instanceof Promise) value.catch(() => {});
  throw new TypeError(`${who} cannot be async, because matching does not wait: await what it needs beforehand`);
}

/** Joins values into one string, to which `undefined` adds nothing. */
export function joinValues(values: unknown[]): string {
  for (const value of values) refuseAsync("A .map callback whose value is joined into a string", value);
  return values.join("");
}

/** Throws the `TypeError` for a wrong argument. */
export function misuse(who: string, wanted: string, got: unknown): never {
  const shown = typeof got === "function"
    ? "a function"
    : isPattern(got)
    ? "a Pattern"
    : Deno.inspect(got, { depth: 0, iterableLimit: 3, strAbbreviateSize: 60, breakLength: Infinity });
  throw new TypeError(`${who} needs ${wanted}, but got ${shown}`);
}
