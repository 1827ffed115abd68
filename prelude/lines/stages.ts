// The stages that select lines and paths.

import { pathOf } from "../../disk/mod.ts";
import { narrow } from "../../io/shortcuts.ts";
import { parserOf } from "../../pattern/engine.ts";
import { literalsOf, regExpLiterals } from "../../pattern/literals.ts";
import { compileMatcher, copyRegExp, type LineFunction, type Matcher } from "../../pattern/matcher.ts";
import { isPattern, NONE, type Pattern, treeOf } from "../../pattern/pattern.ts";
import {
  checkArity,
  checkOptions,
  checkStage,
  connect,
  detach,
  type Fuse,
  type Hints,
  type Pipe,
  refuse,
  selector,
  sift,
  SKIP,
  stage,
} from "../../shell/mod.ts";

/** Options of `grep`, `grepText` and `findtree`. */
export interface GrepOptions {
  /** Keeps what does not match, like `grep -v`. */
  invert?: boolean;
}

/** A path, or an entry that has one. */
export type PathItem = string | URL | { readonly path: string };

/** Gives back an item that reached the stage `who`, if it is a string. */
export function lineOf(who: string, item: unknown): string {
  if (typeof item === "string") return item;
  const advice = item instanceof Uint8Array ? "put Bytes.lines() before it" : "make them with .map, or use onFiles";
  return refuse(who, "strings", item, advice);
}

/** The path of an item that reached the stage `who`. */
export function pathIn(who: string, item: unknown): string {
  if (typeof item === "string") return item;
  return pathOf(who, item instanceof URL ? item : Object(item).path ?? item);
}

/** What to write in place of the flags of `grep`. */
export const GREP_HINTS: Hints = {
  ignoreCase: "use a RegExp with the flag i, as in /error/i",
  count: "add .count()",
  onlyMatching: "use extract(regExp)",
};

/** A stage is made anew for each file of a `flatMap`, and compiling its string would cost more than the search. */
let latest: { text: string; compiled: LineFunction<boolean> } | undefined;

function compiled(who: string, matcher: Matcher): LineFunction<boolean> {
  if (typeof matcher !== "string") return compileMatcher(who, matcher);
  if (latest?.text !== matcher) latest = { text: matcher, compiled: compileMatcher(who, matcher) };
  return latest.compiled;
}

/** Keeps the items whose text matches. */
export function matching<T>(
  who: string,
  matcher: Matcher,
  options: GrepOptions,
  textIn: (who: string, item: T) => string = lineOf,
): Fuse<T, T> {
  checkOptions(who, options, ["invert"], GREP_HINTS);
  const { run, literals, pure } = compiled(who, matcher);
  const invert = Boolean(options.invert);
  return (source) => {
    const select = selector<T>();
    if (!invert) narrow(source, literals);
    return sift<T, T>(source, (item) => select(run(textIn(who, item)) !== invert, item), { pure });
  };
}

/**
 * Keeps the lines that match. A string is found anywhere, literally, and so is a `RegExp`. A `Pattern` must match the
 * whole line: wrap it in `P.has` to find it anywhere.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { grep, input, P } from "@terrapin/shell";
 *
 * const errors = input("app.log").pipe(grep("ERROR"), grep(/timeout/i, { invert: true }));
 * const numbers = input("data.txt").pipe(grep(P.plus(P.digit)));
 * ```
 */
export function grep(matcher: Matcher, options: GrepOptions = {}): TransformStream<string, string> {
  return stage<string, string>("grep", arguments, () => {
    checkArity("grep", arguments, 2);
    return matching("grep", matcher, options);
  });
}

/** The same as `grep`, which also takes texts of several lines. Permissions: none. */
export const grepText: typeof grep = grep;

/**
 * Keeps the paths, URLs or `{ path }` entries whose whole path matches, by the rules of `grep`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { findtree, lsdepth, P } from "@terrapin/shell";
 *
 * const pages = lsdepth(1, 2, "docs").pipe(findtree(P.suffix(".md")));
 * ```
 */
export function findtree<T extends PathItem = string>(
  matcher: Matcher,
  options: GrepOptions = {},
): TransformStream<T, T> {
  return stage<T, T>("findtree", arguments, () => {
    checkArity("findtree", arguments, 2);
    return matching<T>("findtree", matcher, options, pathIn);
  });
}

/**
 * Turns paths, URLs and `{ path }` entries into path strings, and sends those through a stage.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { onFiles, sedSuffix, select } from "@terrapin/shell";
 *
 * await select([{ path: "a.ts" }]).pipe(onFiles(sedSuffix(".ts", ".js"))).toArray(); // ["a.js"]
 * ```
 */
export function onFiles<T>(inner: Pipe<string, T>): TransformStream<PathItem, T> {
  return stage<PathItem, T>("onFiles", arguments, () => {
    checkStage("onFiles", inner);
    checkArity("onFiles", arguments, 1, "add further stages to .pipe");
    return (source) => connect(sift(source, (item) => pathIn("onFiles", item), { pure: true }), inner);
  });
}

/**
 * Gives the first match in each line that has one, with its groups, as `RegExp.prototype.exec` does. The flags `g` and
 * `y` are ignored.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { extract, input } from "@terrapin/shell";
 *
 * const users = await input("app.log").pipe(extract(/user=(\w+)/)).map(([, name]) => name).toArray();
 * ```
 */
export function extract(regExp: RegExp): TransformStream<string, RegExpExecArray>;
/**
 * Gives the value of the first parse of each line that the pattern matches in whole, and drops the other lines.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { extract, Folds, input, P } from "@terrapin/shell";
 *
 * const took = P.has(P.between("took ", " ms", P.decimal));
 * const meanMs = await input("app.log").pipe(extract(took)).fold(Folds.mean);
 * ```
 */
export function extract<T>(pattern: Pattern<T>): TransformStream<string, T>;
export function extract(matcher: RegExp | Pattern<unknown>): TransformStream<string, unknown> {
  return stage<string, unknown>("extract", arguments, () => {
    const { run, literals, pure } = extractor(matcher);
    checkArity("extract", arguments, 1, "pick a group with .map");
    return (source) => {
      narrow(source, literals);
      return sift<string, unknown>(source, (line) => run(lineOf("extract", line)), { pure });
    };
  });
}

/** Matches in a copy of the line. In V8 a substring keeps its parent alive, which here is a whole block of the file. */
function extractor(matcher: RegExp | Pattern<unknown>): Pick<LineFunction<unknown>, "run" | "literals" | "pure"> {
  if (matcher instanceof RegExp) {
    const regExp = copyRegExp(matcher, false);
    return { run: (line) => regExp.exec(detach(line)) ?? SKIP, literals: regExpLiterals(matcher), pure: true };
  }
  if (!isPattern(matcher)) {
    refuse("extract", "a Pattern or a RegExp", matcher, "to keep the lines that match, use grep");
  }
  const root = treeOf("extract", matcher);
  const parse = parserOf(root);
  const run = (line: string): unknown => {
    const value = parse(line, detach);
    return value === NONE ? SKIP : value;
  };
  return { run, literals: literalsOf(root), pure: root.pure };
}
