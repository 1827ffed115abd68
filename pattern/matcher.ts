// Gives strings, RegExps and patterns one interface for selecting and cutting text.

import { checkArity } from "../shell/mod.ts";
import { locatorOf, testerOf } from "./engine.ts";
import { type Literals, literalsOf, regExpLiterals } from "./literals.ts";
import { isPattern, misuse, type Pattern, treeOf } from "./pattern.ts";
import { has } from "./placement.ts";
import { regExpOf } from "./regexp.ts";
import type { Tree } from "./tree.ts";

/**
 * What selects text: a string (literal, found anywhere), a `RegExp` (found anywhere; its `g` and `y` flags are
 * ignored) or a `Pattern` (which must match the whole text).
 */
export type Matcher = string | RegExp | Pattern<unknown>;

/** A compiled function on lines, with what a pipeline needs to know of it. */
export interface LineFunction<R> {
  run: (text: string) => R;
  /** Texts of which a line must contain one to match. */
  literals: Literals | undefined;
  /** Whether `run` calls none of the user's code. */
  pure: boolean;
}

/** Copies a RegExp, so that the user's own keeps no state, with `g` only if `global` and never with `y`. */
export function copyRegExp(regExp: RegExp, global: boolean, source: string = regExp.source): RegExp {
  return regExpOf(source, regExp.flags.replace(/[gy]/g, "") + (global ? "g" : ""));
}

/** Gives the tree of a matcher that is not a RegExp. */
export function matcherTree(who: string, matcher: string | Pattern<unknown>): Tree {
  if (typeof matcher !== "string" && !isPattern(matcher)) misuse(who, "a string, a RegExp or a Pattern", matcher);
  return treeOf(who, matcher);
}

/** Throws if a tree matches the empty string, which a search would find without end. */
export function refuseEmpty(who: string, root: Tree): void {
  if (root.nullable || (root.dynamic && testerOf(root)(""))) {
    throw new TypeError(`${who}: the pattern matches the empty string; give one that takes at least a character`);
  }
}

/** Compiles a matcher into a test. */
export function compileMatcher(who: string, matcher: Matcher): LineFunction<boolean> {
  if (matcher instanceof RegExp) {
    const regExp = copyRegExp(matcher, false);
    return { run: (text) => regExp.test(text), literals: regExpLiterals(matcher), pure: true };
  }
  const root = matcherTree(who, typeof matcher === "string" ? has(matcher) : matcher);
  return { run: testerOf(root), literals: literalsOf(root), pure: root.pure };
}

/**
 * Splits text at each match of a delimiter. A delimiter that is a string or a `Pattern` must not match the empty
 * string. A `RegExp` splits as `String.prototype.split` does, but its groups are left out.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { cut, P } from "@terrapin/shell";
 *
 * cut(":", "root:x:0"); // ["root", "x", "0"]
 * cut(P.spaces1, "a  b\tc"); // ["a", "b", "c"]
 * ```
 */
export function cut(delimiter: Matcher, text: string): string[] {
  checkArity("cut", arguments, 2, "pick fields from its result");
  if (typeof text !== "string") misuse("cut", "a string to split, as in .map((line) => cut(delimiter, line))", text);
  if (typeof delimiter === "string" && delimiter !== "" && delimiter.isWellFormed()) return text.split(delimiter);
  const fields: string[] = [];
  let from = 0;
  const cutAt = (start: number, end: number): boolean => {
    if (end > from && start < text.length) {
      fields.push(text.slice(from, start));
      from = end;
    }
    return true;
  };
  if (delimiter instanceof RegExp) {
    for (const match of text.matchAll(copyRegExp(delimiter, true))) cutAt(match.index, match.index + match[0].length);
  } else {
    const root = matcherTree("cut", delimiter);
    refuseEmpty("cut", root);
    locatorOf(root)(text, cutAt);
  }
  fields.push(text.slice(from));
  return fields;
}
