// Patterns that are built from others: in sequence, as a choice, or restricted.

import { checkArity } from "../shell/mod.ts";
import { callback, make, misuse, type Pattern, refuseAsync, treeOf, type ValueOf } from "./pattern.ts";
import { type Tree, tree } from "./tree.ts";

/** Puts patterns in sequence, on behalf of the function `who`. */
export function sequence<T>(
  who: string,
  yields: "array" | "string" | number,
  parts: (Pattern<unknown> | string)[],
): Pattern<T> {
  return make({ kind: "seq", parts: parts.map((part) => treeOf(who, part)), yields });
}

/** Applies one of the library's own functions to a tree's value. */
export function convert<T, U>(body: Tree, fn: (value: T) => U): Pattern<U> {
  return make({ kind: "map", body, fn, ours: true });
}

/** Gives back `value` if it is a whole number that is not negative, or `Infinity`. */
export function checkedCount(who: string, value: number): number {
  const whole = Number.isInteger(value) || value === Infinity;
  return whole && value >= 0 ? value : misuse(who, "a whole number of 0 or more", value);
}

/** Matches nothing, and yields `value`. Permissions: none. */
export function pure<T>(value: T): Pattern<T> {
  checkArity("P.pure", arguments, 1);
  return make({ kind: "pure", value });
}

/**
 * The patterns one after another, yielding a tuple of their values.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.seq(P.decimal, ":", P.chars), "7:up"); // [7, ":", "up"]
 * ```
 */
export function seq<Parts extends (Pattern<unknown> | string)[]>(
  ...parts: Parts
): Pattern<{ [K in keyof Parts]: ValueOf<Parts[K]> }> {
  return sequence("P.seq", "array", parts);
}

/**
 * The patterns one after another, yielding their values joined into one string. `undefined` adds nothing.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.concat(P.skip("v"), P.digit, ".", P.digit), "v1.2"); // "1.2"
 * ```
 */
export function concat(...parts: (Pattern<string | number | undefined> | string)[]): Pattern<string> {
  return sequence("P.concat", "string", parts);
}

/**
 * Any one of the patterns. The parses of an earlier one come first.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.choice(P.decimal, "none"), "none"); // "none"
 * ```
 */
export function choice<Parts extends (Pattern<unknown> | string)[]>(...parts: Parts): Pattern<ValueOf<Parts[number]>> {
  return make({ kind: "choice", parts: parts.map((part) => treeOf("P.choice", part)) });
}

/** The pattern, or else nothing, which yields `undefined`. Permissions: none. */
export function optional<T = string>(pattern: Pattern<T> | string): Pattern<T | undefined> {
  checkArity("P.optional", arguments, 1);
  return make({ kind: "choice", parts: [treeOf("P.optional", pattern), tree({ kind: "pure", value: undefined })] });
}

/**
 * The pattern, or else nothing, which yields `""`. For a repetition such as `P.some`, nothing yields `[]`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.concat(P.option("-"), P.digit), "5"); // "5"
 * ```
 */
export function option<T = string>(pattern: Pattern<T> | string): Pattern<T extends unknown[] ? T : T | ""> {
  checkArity("P.option", arguments, 1);
  const body = treeOf("P.option", pattern);
  const nothing = yieldsArray(body) ? tree({ kind: "seq", parts: [], yields: "array" }) : treeOf("P.option", "");
  return make({ kind: "choice", parts: [body, nothing] });
}

function yieldsArray(root: Tree): boolean {
  const sources = new Set([root]);
  for (const node of sources) {
    if (("yields" in node && node.yields === "array") || (node.kind === "map" && node.fn === prepend)) return true;
    if (node.kind === "seq" && typeof node.yields === "number") sources.add(node.parts[node.yields]);
    else if (node.kind === "choice") node.parts.forEach((part) => sources.add(part));
    else if (node.kind === "reverse" || node.kind === "within" || node.kind === "filter") sources.add(node.body);
  }
  return false;
}

/** Puts a value before a list. */
export function prepend<T>([first, rest]: [T, T[]]): T[] {
  return [first, ...rest];
}

/** The pattern, yielding `undefined`. Permissions: none. */
export function skip(pattern: Pattern<unknown> | string): Pattern<undefined> {
  checkArity("P.skip", arguments, 1);
  return sequence("P.skip", 1, [pattern, pure(undefined)]);
}

/**
 * `open`, `pattern` and `close` one after another, yielding the value of `pattern`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.between("(", ")", P.decimal), "(12)"); // 12
 * ```
 */
export function between<T = string>(
  open: Pattern<unknown> | string,
  close: Pattern<unknown> | string,
  pattern: Pattern<T> | string,
): Pattern<T> {
  checkArity("P.between", arguments, 3);
  return sequence("P.between", 1, [open, pattern, close]);
}

/** A pattern for one character, unchanged: a character is already a string here. Permissions: none. */
export function once(pattern: Pattern<string> | string): Pattern<string> {
  checkArity("P.once", arguments, 1);
  return sequence("P.once", "string", [pattern]);
}

/**
 * The pattern with its parses in the opposite order, so that a repetition takes as little as it can.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.seq(P.selfless(P.chars), "=", P.chars), "a=b=c"); // ["a", "=", "b=c"]
 * ```
 */
export function selfless<T = string>(pattern: Pattern<T> | string): Pattern<T> {
  checkArity("P.selfless", arguments, 1);
  return make({ kind: "reverse", body: treeOf("P.selfless", pattern) });
}

/**
 * The pattern, seeing no more than the next `size` characters.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.prefix(P.within(2, P.decimal)), "12345"); // 12
 * ```
 */
export function within<T = string>(size: number, pattern: Pattern<T> | string): Pattern<T> {
  checkArity("P.within", arguments, 2);
  return make({
    kind: "within",
    size: checkedCount("P.within", size),
    body: treeOf("P.within", pattern),
    exact: false,
  });
}

/**
 * The pattern, matching exactly the next `size` characters.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.seq(P.fixed(4, P.decimal), P.fixed(2, P.decimal)), "202612"); // [2026, 12]
 * ```
 */
export function fixed<T = string>(size: number, pattern: Pattern<T> | string): Pattern<T> {
  checkArity("P.fixed", arguments, 2);
  return make({ kind: "within", size: checkedCount("P.fixed", size), body: treeOf("P.fixed", pattern), exact: true });
}

/**
 * All the rest of the text, provided that `pattern` does not match all of it.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.test(P.invert(P.has("DEBUG")), "INFO ready"); // true
 * ```
 */
export function invert(pattern: Pattern<unknown> | string): Pattern<undefined> {
  checkArity("P.invert", arguments, 1);
  return make({ kind: "invert", body: treeOf("P.invert", pattern) });
}

/**
 * The pattern that `get` gives when it is first needed, so that a pattern can refer to itself.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P, type Pattern } from "@terrapin/shell";
 *
 * const depth: Pattern<number> = P.choice(P.between("(", ")", P.lazy(() => depth)).map((n) => n + 1), P.pure(0));
 * P.parse(depth, "((()))"); // 3
 * ```
 */
export function lazy<T = string>(get: () => Pattern<T> | string): Pattern<T> {
  checkArity("P.lazy", arguments, 1);
  callback("P.lazy", get);
  let root: Tree | undefined;
  const who = "The callback of P.lazy";
  return make({ kind: "lazy", get: () => root ??= treeOf(who, refuseAsync(who, get())) });
}
