// Compiles the arguments of the sed and inplace families into a function from a text to its new text.

import { isThenable } from "../shell/mod.ts";
import { sequence } from "./combinators.ts";
import { parserOf, scannerOf } from "./engine.ts";
import { copyRegExp, type Matcher, matcherTree, refuseEmpty } from "./matcher.ts";
import { isNeverEmpty, type Sketch, sketchRegExp, sketchTree } from "./outline.ts";
import { make, misuse, NONE, refuseAsync, treeOf } from "./pattern.ts";
import { chars } from "./repetition.ts";
import { type Tree, tree, widthAt } from "./tree.ts";

/**
 * What replaces a match. For a `RegExp`, a string may hold `$1` or `$&` and a function gets the groups too, as in
 * `String.prototype.replace`. For any other matcher, a string is literal. A function must return the text at once.
 */
export type Replacement = string | ((match: string, ...groups: string[]) => string);

/** Which matches are replaced: all of them, or one that is tied to an end of the text or to both. */
export type Extent = "everywhere" | "prefix" | "suffix" | "entire";

/** Hands each match in a text, from left to right, to `replace`, with its new text. */
type Each = (text: string, replace: (start: number, end: number, by: string) => void) => void;

/** A compiled substitution. */
export interface Substitution {
  /** Gives the new text. */
  run: (text: string) => string;
  each: Each;
  /** What the matcher matches. */
  sketch: Sketch;
  /** Whether it calls none of the user's code. */
  pure: boolean;
}

/** Compiles a substitution. Without `replacement`, the matcher must be a pattern that yields the new text. */
export function compileSubstitution(
  who: string,
  extent: Extent,
  matcher: Matcher,
  replacement: Replacement | undefined,
): Substitution {
  const given = typeof replacement === "string" || typeof replacement === "function";
  if (!given && (replacement !== undefined || typeof matcher === "string" || matcher instanceof RegExp)) {
    misuse(who, `a replacement, as in ${who}("old", "new")`, replacement);
  }
  if (matcher instanceof RegExp) return ofRegExp(who, extent, matcher, replacement!);

  const body = matcherTree(who, matcher);
  if (extent === "everywhere") refuseEmpty(who, body);
  const yielded = typeof replacement === "string" ? () => replacement : replacement;
  const replacing = yielded ? tree({ kind: "map", body, fn: yielded, ours: yielded !== replacement }) : body;
  const asText = (value: unknown): string => {
    if (typeof value === "string" || typeof value === "number") return String(value);
    if (given) return refuseResult(who, value);
    return misuse(who, "a pattern that yields a string (use .map)", refuseAsync(`The .map callback in ${who}`, value));
  };
  const each = extent === "everywhere" ? everywhere(replacing, asText) : anchored(who, extent, replacing, asText);
  const literal = typeof matcher === "string" && matcher.isWellFormed();
  const escaped = extent === "everywhere" && literal && typeof replacement === "string" &&
    replacement.replaceAll("$", "$$$$");
  const run = escaped === false ? splicing(each) : (text: string) => text.replaceAll(matcher as string, escaped);
  return { run, each, sketch: sketchTree(body), pure: replacing.pure };
}

/** What to tell a user for whom `cutsCharacter` holds. */
export const CUT_CHARACTER = "a match cuts a character in two: give the RegExp the flag u";

/** Whether a result has half of one of the text's characters, which might pass for a byte that is not UTF-8. */
export function cutsCharacter(text: string, result: string): boolean {
  if (result.isWellFormed() || !text.isWellFormed()) return false;
  return result.match(/\p{Surrogate}/gu)!.some((half) => text.includes(half));
}

function refuseResult(who: string, value: unknown): never {
  return misuse(who, "a callback that returns the new text", refuseAsync(`The callback of ${who}`, value));
}

function splicing(each: Each): (text: string) => string {
  return (text) => {
    let result = "";
    let from = 0;
    each(text, (start, end, by) => {
      result += text.slice(from, start) + by;
      from = end;
    });
    return result + text.slice(from);
  };
}

function everywhere(root: Tree, asText: (value: unknown) => string): Each {
  return (text, replace) =>
    scannerOf(root)(text, (start, end, value) => {
      replace(start, end, asText(value));
      return true;
    });
}

function anchored(who: string, extent: Extent, body: Tree, asText: (value: unknown) => string): Each {
  const parts = [extent === "suffix" ? chars : "", make(body), extent === "prefix" ? chars : ""];
  const parse = parserOf(treeOf(who, sequence(who, "array", parts)));
  return (text, replace) => {
    const parsed = parse(text);
    if (parsed === NONE) return;
    const [before, value, after] = parsed as [string, unknown, string];
    replace(before.length, text.length - after.length, asText(value));
  };
}

function ofRegExp(who: string, extent: Extent, given: RegExp, replacement: Replacement): Substitution {
  // With the flag m, the anchors alone would hold at the ends of any line.
  const start = extent === "prefix" || extent === "entire" ? given.multiline ? "^(?<![^])" : "^" : "";
  const end = extent === "suffix" || extent === "entire" ? given.multiline ? "$(?![^])" : "$" : "";
  const global = extent === "everywhere";
  const regExp = copyRegExp(given, global, `${start}(?:${given.source})${end}`);
  let textFor = typeof replacement === "string" ? undefined : calling(who, replacement);
  const each: Each = (text, replace) => {
    for (let from = 0, lastEnd = -1; from <= text.length;) {
      regExp.lastIndex = from;
      const match = regExp.exec(text);
      if (!match) return;
      const end = match.index + match[0].length;
      // As in GNU sed, an empty match right after another match does not count.
      if (end > lastEnd) replace(match.index, end, (textFor ??= expanding(replacement as string, match))(match));
      if (!global) return;
      lastEnd = end;
      from = end > match.index ? end : end + widthAt(text, end);
    }
  };
  const sketch = sketchRegExp(given);
  const pure = typeof replacement === "string";
  const isPlain = pure && (!global || isNeverEmpty(sketch.outline));
  return { run: isPlain ? (text) => text.replace(regExp, replacement) : splicing(each), each, sketch, pure };
}

type TextFor = (match: RegExpExecArray) => string;

function isStream(value: object): boolean {
  return value instanceof ReadableStream || value instanceof TransformStream;
}

/** Calls a function as `String.prototype.replace` would, but refuses a result that has no text of its own. */
function calling(who: string, fn: (...given: never[]) => unknown): TextFor {
  return (match) => {
    const given: unknown[] = [...match, match.index, match.input];
    if (match.groups) given.push(match.groups);
    const value = fn(...given as never[]);
    if (typeof value === "string") return value;
    const isObject = typeof value === "object" && value !== null && !isThenable(value) && !isStream(value);
    const hasText = isObject ? !String(value).startsWith("[object ") : /^(number|bigint|boolean)$/.test(typeof value);
    return hasText ? String(value) : refuseResult(who, value);
  };
}

/** Compiles `$1` and its kin as `String.prototype.replace` reads them, which depends on the groups in `sample`. */
function expanding(template: string, sample: RegExpExecArray): TextFor {
  const pieces = template.split(sample.groups ? /\$([$&`']|\d\d?|<[^>]*>)/ : /\$([$&`']|\d\d?)/);
  const parts = pieces.map((piece, index): TextFor => {
    if (index % 2 === 0 || piece === "$") return () => piece;
    if (piece === "&") return (match) => match[0];
    if (piece === "`") return (match) => match.input.slice(0, match.index);
    if (piece === "'") return (match) => match.input.slice(match.index + match[0].length);
    if (piece[0] === "<") return (match) => match.groups![piece.slice(1, -1)] ?? "";
    const [group, rest] = Number(piece) < sample.length ? [Number(piece), ""] : [Number(piece[0]), piece.slice(1)];
    return group > 0 && group < sample.length ? (match) => (match[group] ?? "") + rest : () => `$${piece}`;
  });
  return (match) => parts.reduce((text, part) => text + part(match), "");
}
