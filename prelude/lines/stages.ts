// The stages that select, edit and regroup lines and paths.

import { pathOf } from "../../disk/mod.ts";
import { warn } from "../../host/mod.ts";
import { narrow } from "../../io/chunks.ts";
import { Splitter } from "../../io/text/splitter.ts";
import { parserOf } from "../../pattern/engine.ts";
import { literalsOf, regExpLiterals } from "../../pattern/literals.ts";
import { compileMatcher, type LineFunction, type Matcher, restate } from "../../pattern/matcher.ts";
import { isPattern, NONE, type Pattern, treeOf } from "../../pattern/pattern.ts";
import {
  compileSubstitution,
  CUT_CHARACTER,
  cutsCharacter,
  type Extent,
  type Replacement,
} from "../../pattern/substitute.ts";
import {
  checkArity,
  checkOptions,
  checkStage,
  connect,
  Cursor,
  detach,
  END,
  type Fuse,
  type Hints,
  type Pipe,
  refuse,
  selector,
  sift,
  SKIP,
  stage,
  WAIT,
} from "../../shell/mod.ts";

/** Options of `grep`, `grepText` and `findtree`. */
export interface GrepOptions {
  /** Keeps what does not match, like `grep -v`. */
  invert?: boolean;
}

/** A path, or an entry that has one. */
export type PathItem = string | URL | { readonly path: string };

/** Gives back an item that reached the stage `who`, if it is a string. */
function lineOf(who: string, item: unknown): string {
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

/** A value holds parts of its line, and through those it would hold the whole block, so they are detached. */
function extractor(matcher: RegExp | Pattern<unknown>): Pick<LineFunction<unknown>, "run" | "literals" | "pure"> {
  if (matcher instanceof RegExp) {
    const regExp = restate(matcher, false);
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

/** The two ways to call `sed` and its kin. */
export interface Sed {
  /** Replaces a match with the string that the pattern yields for it. */
  (pattern: Pattern<string | number>): TransformStream<string, string>;
  /** Replaces a match with `replacement`. */
  (matcher: Matcher, replacement: Replacement): TransformStream<string, string>;
}

function substituting(who: string, extent: Extent): Sed {
  return function (matcher: Matcher, replacement?: Replacement): TransformStream<string, string> {
    return stage<string, string>(who, arguments, () => {
      checkArity(who, arguments, 2, "it takes no flags or options: put flags on a RegExp");
      const { run, pure } = compileSubstitution(who, extent, matcher, replacement);
      let mayCut = matcher instanceof RegExp;
      return (source) => {
        /** The remaining lines of a result that had several, last first. */
        let more: string[] = [];
        return new Cursor<string>({
          source,
          pure,
          next() {
            if (more.length > 0) return more.pop()!;
            const line = source.take();
            if (line === WAIT || line === END) return line;
            const text = lineOf(who, line);
            const result = run(text);
            if (mayCut && cutsCharacter(text, result)) {
              mayCut = false;
              warn(`in ${who}, ${CUT_CHARACTER}`);
            }
            if (!result.includes("\n")) return result;
            more = result.split(/\r?\n/).reverse();
            return more.pop()!;
          },
        });
      };
    });
  };
}

/**
 * Replaces every match in each line. With a string as matcher the replacement is literal too. A replacement that holds
 * newlines gives several lines. A string or `Pattern` that matches the empty string is refused. As in GNU sed, an
 * empty match of a `RegExp` right after another match does not count.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { P, sed, select } from "@terrapin/shell";
 *
 * await select(["1 + 2"]).pipe(sed(P.decimal.map((n) => `${n * 10}`))).first(); // "10 + 20"
 * await select(["a.b"]).pipe(sed(".", "$&")).first(); // "a$&b"
 * await select(["key=value"]).pipe(sed(/(\w+)=(\w+)/, "$2=$1")).first(); // "value=key"
 * ```
 */
export const sed: Sed = substituting("sed", "everywhere");

/** Like `sed`, but replaces only a match at the start of each line. Permissions: none. */
export const sedPrefix: Sed = substituting("sedPrefix", "prefix");

/** Like `sed`, but replaces only a match at the end of each line. Permissions: none. */
export const sedSuffix: Sed = substituting("sedSuffix", "suffix");

/** Like `sed`, but replaces only a match of the whole line. Permissions: none. */
export const sedEntire: Sed = substituting("sedEntire", "entire");

/**
 * Regroups pieces of text into lines, which end as they do for `input`. As in turtle, it gives at least one line.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { select, toLines } from "@terrapin/shell";
 *
 * await select(["ab\nc", "d\n"]).pipe(toLines()).toArray(); // ["ab", "cd"]
 * ```
 */
export function toLines(): TransformStream<string, string> {
  return stage<string, string>("toLines", arguments, () => {
    checkArity("toLines", arguments, 0);
    return regrouped;
  });
}

function regrouped(source: Cursor<string>): Cursor<string> {
  const splitter = new Splitter(Infinity, () => new RangeError("toLines got a line that is too long"));
  let ended = false;
  return new Cursor<string>({
    source,
    pure: true,
    next() {
      for (;;) {
        const line = splitter.next();
        if (line !== undefined || ended) return line ?? (splitter.count++ === 0 ? "" : END);
        const piece = source.take();
        if (piece === WAIT) return WAIT;
        ended = piece === END;
        if (ended) splitter.end();
        else splitter.push(lineOf("toLines", piece));
      }
    },
  });
}
