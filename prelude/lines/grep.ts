// Stages that select lines and paths.

import { pathOf } from "../../host/path.ts";
import { skipperOf } from "../../io/shortcuts.ts";
import { needleOf, parserOf } from "../../pattern/engine.ts";
import { compileMatcher, type Matcher } from "../../pattern/matcher.ts";
import { isPattern, type Pattern, treeOf } from "../../pattern/pattern.ts";
import { NONE } from "../../pattern/tree.ts";
import { checkOptions, refuse } from "../../shell/checks.ts";
import { checkStage, connect, type Fuse } from "../../shell/connect.ts";
import { detach, selector, sift, SKIP } from "../../shell/operators.ts";
import type { Pipe } from "../../shell/shell.ts";
import { stage } from "../../shell/stage.ts";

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

function pathIn(who: string, item: unknown): string {
  if (typeof item === "string") return item;
  return pathOf(who, item instanceof URL ? item : Object(item).path ?? item);
}

/** Keeps the items whose text matches. */
export function matching<T>(
  who: string,
  matcher: Matcher,
  options: GrepOptions,
  textIn: (who: string, item: T) => string = lineOf,
): Fuse<T, T> {
  checkOptions(who, options, ["invert"]);
  const { run, needle, pure } = compileMatcher(who, matcher);
  const invert = Boolean(options.invert);
  return (source) => {
    const select = selector<T>();
    return sift<T, T>(source, (item) => select(run(textIn(who, item)) !== invert, item), {
      pure,
      before: invert ? undefined : skipperOf(source, needle),
    });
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
  return stage<string, string>("grep", arguments, () => matching("grep", matcher, options));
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
  return stage<T, T>("findtree", arguments, () => matching<T>("findtree", matcher, options, pathIn));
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
    return (source) => connect(sift(source, (item) => pathIn("onFiles", item), { pure: true }), inner);
  });
}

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
export function extract<T>(pattern: Pattern<T>): TransformStream<string, T> {
  return stage<string, T>("extract", arguments, () => {
    if (!isPattern(pattern)) refuse("extract", "a Pattern", pattern, "to keep the lines that match, use grep");
    const root = treeOf("extract", pattern);
    const [parse, needle] = [parserOf(root), needleOf(root)];
    return (source) =>
      sift<string, T>(source, (line) => {
        // The value holds parts of the line, and through those it would hold the whole block.
        const value = lineOf("extract", line).includes(needle) ? parse(detach(line)) : NONE;
        return value === NONE ? SKIP : value as T;
      }, { pure: root.pure, before: skipperOf(source, needle) });
  });
}
