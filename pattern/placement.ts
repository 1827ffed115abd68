// A pattern must match the whole text. These let it match a part.

import { checkArity } from "../shell/mod.ts";
import { selfless, sequence } from "./combinators.ts";
import type { Pattern } from "./pattern.ts";
import { chars } from "./repetition.ts";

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
