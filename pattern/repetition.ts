// Patterns that repeat another. All are greedy, and `selfless` turns that round.

import { checkArity } from "../shell/mod.ts";
import { anyChar, digit, space } from "./characters.ts";
import { checkedCount, choice, convert, option, prepend, seq, sequence } from "./combinators.ts";
import { make, type Pattern, treeOf } from "./pattern.ts";

function repeat<T>(
  who: string,
  min: number,
  max: number,
  pattern: Pattern<unknown> | string,
  yields: "array" | "string" = "array",
): Pattern<T> {
  const body = treeOf(who, pattern);
  if (checkedCount(who, min) > checkedCount(who, max) || min === Infinity) return choice();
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
export const chars: Pattern<string> = star(anyChar);
/** Any text but none. Permissions: none. */
export const chars1: Pattern<string> = plus(anyChar);
/** Any amount of white space, even none. Permissions: none. */
export const spaces: Pattern<string> = star(space);
/** Some white space. Permissions: none. */
export const spaces1: Pattern<string> = plus(space);
/** Digits, yielding their value as a number, which is exact up to 2^53. Permissions: none. */
export const decimal: Pattern<number> = convert(treeOf("P.decimal", plus(digit)), Number);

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
