// Patterns that are built from others: in sequence, as a choice, restricted, repeated or placed. Repeating is greedy,
// and `selfless` turns that round.

import { checkArity } from "../shell/mod.ts";
import { anyChar, digit, space } from "./characters.ts";
import {
  callback,
  make,
  misuse,
  type Pattern,
  readyMade,
  settled,
  type Tree,
  tree,
  treeOf,
  type ValueOf,
} from "./pattern.ts";

/** Puts patterns in sequence, on behalf of the function `who`. */
export function sequence<T>(
  who: string,
  yields: "array" | "string" | number,
  parts: (Pattern<unknown> | string)[],
): Pattern<T> {
  return make({ kind: "seq", parts: parts.map((part) => treeOf(who, part)), yields });
}

/** Applies one of the library's own functions to a tree's value. */
function convert<T, U>(body: Tree, fn: (value: T) => U): Pattern<U> {
  return make({ kind: "map", body, fn, ours: true });
}

/** Gives back `value` if it is a whole number that is not negative, or `Infinity`. */
function natural(who: string, value: number): number {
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
function prepend<T>([first, rest]: [T, T[]]): T[] {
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
  return make({ kind: "within", size: natural("P.within", size), body: treeOf("P.within", pattern), exact: false });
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
  return make({ kind: "within", size: natural("P.fixed", size), body: treeOf("P.fixed", pattern), exact: true });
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
  return make({ kind: "lazy", get: () => root ??= treeOf(who, settled(who, get())) });
}

function repeat<T>(
  who: string,
  min: number,
  max: number,
  pattern: Pattern<unknown> | string,
  yields: "array" | "string" = "array",
): Pattern<T> {
  const body = treeOf(who, pattern);
  if (natural(who, min) > natural(who, max) || min === Infinity) return choice();
  if (max === Infinity && body.nullable) {
    throw new TypeError(
      `${who} would never end, because the pattern that it repeats matches the empty string: ` +
        "repeat one that takes at least a character, such as P.plus in place of P.star",
    );
  }
  return make({ kind: "repeat", body, min, max, yields });
}

/** The pattern any number of times, yielding an array. Permissions: none. */
export function many<T = string>(pattern: Pattern<T> | string): Pattern<T[]> {
  checkArity("P.many", arguments, 1);
  return repeat("P.many", 0, Infinity, pattern);
}

/** The pattern once or more, yielding an array. Permissions: none. */
export function some<T = string>(pattern: Pattern<T> | string): Pattern<T[]> {
  checkArity("P.some", arguments, 1);
  return repeat("P.some", 1, Infinity, pattern);
}

/** The pattern any number of times, yielding one string. Permissions: none. */
export function star(pattern: Pattern<string> | string): Pattern<string> {
  checkArity("P.star", arguments, 1);
  return repeat("P.star", 0, Infinity, pattern, "string");
}

/** The pattern once or more, yielding one string. Permissions: none. */
export function plus(pattern: Pattern<string> | string): Pattern<string> {
  checkArity("P.plus", arguments, 1);
  return repeat("P.plus", 1, Infinity, pattern, "string");
}

/** The pattern exactly `times` times, yielding an array. Permissions: none. */
export function count<T = string>(times: number, pattern: Pattern<T> | string): Pattern<T[]> {
  checkArity("P.count", arguments, 2);
  return repeat("P.count", times, times, pattern);
}

/** The pattern at least `min` times, yielding an array. Permissions: none. */
export function lowerBounded<T = string>(min: number, pattern: Pattern<T> | string): Pattern<T[]> {
  checkArity("P.lowerBounded", arguments, 2);
  return repeat("P.lowerBounded", min, Infinity, pattern);
}

/** The pattern at most `max` times and, as in turtle, at least once unless `max` is 0. Permissions: none. */
export function upperBounded<T = string>(max: number, pattern: Pattern<T> | string): Pattern<T[]> {
  checkArity("P.upperBounded", arguments, 2);
  return repeat("P.upperBounded", max === 0 ? 0 : 1, max, pattern);
}

/** The pattern from `min` to `max` times, yielding an array. Permissions: none. */
export function bounded<T = string>(min: number, max: number, pattern: Pattern<T> | string): Pattern<T[]> {
  checkArity("P.bounded", arguments, 3);
  return repeat("P.bounded", min, max, pattern);
}

function separated<T>(who: string, pattern: Pattern<T> | string, separator: Pattern<unknown> | string): Pattern<T[]> {
  const more = repeat(who, 0, Infinity, sequence(who, 1, [separator, pattern]));
  return convert(treeOf(who, seq(pattern, more)), prepend<T>);
}

/**
 * The pattern any number of times, with `separator` in between, yielding an array of the pattern's values.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.sepBy(P.decimal, ","), "1,2,3"); // [1, 2, 3]
 * ```
 */
export function sepBy<T = string>(pattern: Pattern<T> | string, separator: Pattern<unknown> | string): Pattern<T[]> {
  checkArity("P.sepBy", arguments, 2);
  return option(separated("P.sepBy", pattern, separator));
}

/** Like `sepBy`, but at least once. Permissions: none. */
export function sepBy1<T = string>(pattern: Pattern<T> | string, separator: Pattern<unknown> | string): Pattern<T[]> {
  checkArity("P.sepBy1", arguments, 2);
  return separated("P.sepBy1", pattern, separator);
}

/** Any text, even none. Permissions: none. */
export const chars: Pattern<string> = readyMade(() => star(anyChar));
/** Any text but none. Permissions: none. */
export const chars1: Pattern<string> = readyMade(() => plus(anyChar));
/** Any amount of white space, even none. Permissions: none. */
export const spaces: Pattern<string> = readyMade(() => star(space));
/** Some white space. Permissions: none. */
export const spaces1: Pattern<string> = readyMade(() => plus(space));
/** Digits, yielding their value as a number, which is exact up to 2^53. Permissions: none. */
export const decimal: Pattern<number> = readyMade(() => convert(treeOf("P.decimal", plus(digit)), Number));

/**
 * A number with an optional `+` or `-` before it.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.signed(P.decimal), "-40"); // -40
 * ```
 */
export function signed(number: Pattern<number>): Pattern<number> {
  checkArity("P.signed", arguments, 1);
  const both = sequence("P.signed", "array", [choice("+", "-", ""), number]);
  // Subtracting from 0 keeps "-0" from becoming negative zero.
  return convert(treeOf("P.signed", both), ([sign, value]: [string, number]) => sign === "-" ? 0 - value : value);
}

// A pattern must match the whole text. These let it match a part.

/** Text that starts with the pattern, yielding the pattern's value. Permissions: none. */
export function prefix<T = string>(pattern: Pattern<T> | string): Pattern<T> {
  checkArity("P.prefix", arguments, 1);
  return sequence("P.prefix", 0, [pattern, chars]);
}

/** Text that ends with the pattern, yielding the pattern's value. The shortest ending is first. Permissions: none. */
export function suffix<T = string>(pattern: Pattern<T> | string): Pattern<T> {
  checkArity("P.suffix", arguments, 1);
  return sequence("P.suffix", 1, [chars, pattern]);
}

/**
 * Text with the pattern anywhere in it, yielding the pattern's value. As in turtle, the match that starts last comes
 * first, so `P.has(P.decimal)` gives 5 from `took 125 ms`; `P.leftmost` gives 125.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.has(P.between("[", "]", P.decimal)), "sshd[812]: ready"); // 812
 * ```
 */
export function has<T = string>(pattern: Pattern<T> | string): Pattern<T> {
  checkArity("P.has", arguments, 1);
  return sequence("P.has", 1, [chars, pattern, chars]);
}

/**
 * Like `has`, but the leftmost match is the first parse.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.leftmost(P.decimal), "took 125 ms, 3 tries"); // 125
 * ```
 */
export function leftmost<T = string>(pattern: Pattern<T> | string): Pattern<T> {
  checkArity("P.leftmost", arguments, 1);
  return sequence("P.leftmost", 1, [selfless(chars), pattern, chars]);
}

/** Text that starts with the pattern, yielding the pattern's value and then the rest. Permissions: none. */
export function begins(pattern: Pattern<string> | string): Pattern<string> {
  checkArity("P.begins", arguments, 1);
  return sequence("P.begins", "string", [pattern, chars]);
}

/** Text that ends with the pattern, yielding what comes before and then the pattern's value. Permissions: none. */
export function ends(pattern: Pattern<string> | string): Pattern<string> {
  checkArity("P.ends", arguments, 1);
  return sequence("P.ends", "string", [chars, pattern]);
}

/** Text with the pattern anywhere in it, yielding all of it with the pattern's value in place. Permissions: none. */
export function contains(pattern: Pattern<string> | string): Pattern<string> {
  checkArity("P.contains", arguments, 1);
  return sequence("P.contains", "string", [chars, pattern, chars]);
}
