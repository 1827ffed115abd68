// The functions that match a pattern against a text.

import { checkArity } from "../shell/mod.ts";
import { parserOf, scannerOf, testerOf } from "./engine.ts";
import { Machine } from "./machine.ts";
import { misuse, NONE, type Pattern, treeOf } from "./pattern.ts";

function checkedText(who: string, text: string): string {
  return typeof text === "string" ? text : misuse(who, "a string to match, after the pattern", text);
}

/**
 * Gives the value of every parse of the whole text, in turtle's order. There may be exponentially many.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.match(P.prefix(P.decimal), "123"); // [123, 12, 1]
 * ```
 */
export function match<T = string>(pattern: Pattern<T> | string, text: string): T[] {
  checkArity("P.match", arguments, 2);
  const machine = new Machine(treeOf("P.match", pattern), true, checkedText("P.match", text));
  const values: T[] = [];
  for (let found = machine.first(0, true); found; found = machine.another()) values.push(machine.value() as T);
  return values;
}

/**
 * Gives the value of the first parse of the whole text, or `undefined` if there is none.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.parse(P.decimal, "42"); // 42
 * P.parse(P.decimal, "42 kg"); // undefined
 * ```
 */
export function parse<T = string>(pattern: Pattern<T> | string, text: string): T | undefined {
  checkArity("P.parse", arguments, 2);
  const value = parserOf(treeOf("P.parse", pattern))(checkedText("P.parse", text));
  return value === NONE ? undefined : value as T;
}

/**
 * Tells whether the whole text matches.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.test(P.suffix(".ts"), "mod.ts"); // true
 * ```
 */
export function test(pattern: Pattern<unknown> | string, text: string): boolean {
  checkArity("P.test", arguments, 2);
  return testerOf(treeOf("P.test", pattern))(checkedText("P.test", text));
}

/**
 * Gives the value of the leftmost match anywhere in the text, or `undefined` if there is none.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * P.search(P.decimal, "took 125 ms, 3 tries"); // 125
 * ```
 */
export function search<T = string>(pattern: Pattern<T> | string, text: string): T | undefined {
  checkArity("P.search", arguments, 2);
  let found: T | undefined;
  scannerOf(treeOf("P.search", pattern))(checkedText("P.search", text), (_start, _end, value) => {
    found = value as T;
    return false;
  });
  return found;
}
