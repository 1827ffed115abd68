// Compiles the arguments of the sed and inplace families into a function from a line to its new text.

import { sequence } from "./combinators.ts";
import { needleOf, parserOf, scannerOf } from "./engine.ts";
import { literalsOf, needleIn, regExpLiterals } from "./literals.ts";
import { type LineFunction, type Matcher, matcherTree, refuseEmpty, restate } from "./matcher.ts";
import { make, misuse, type Pattern, treeOf } from "./pattern.ts";
import { chars } from "./repetition.ts";
import { NONE, type Tree, tree } from "./tree.ts";

/**
 * What replaces a match. For a `RegExp`, a string may hold `$1` or `$&` and a function gets the groups too, as in
 * `String.prototype.replace`. For any other matcher, a string is literal.
 */
export type Replacement = string | ((match: string, ...groups: string[]) => string);

/** Which matches are replaced: all of them, or one that is tied to an end of the line or to both. */
export type Place = "everywhere" | "prefix" | "suffix" | "entire";

/** Compiles a substitution. Without `replacement`, the matcher must be a pattern that yields the new text. */
export function compileSubstitution(
  who: string,
  place: Place,
  matcher: Matcher,
  replacement: Replacement | undefined,
): LineFunction<string> {
  const given = typeof replacement === "string" || typeof replacement === "function";
  if (!given && (replacement !== undefined || typeof matcher === "string" || matcher instanceof RegExp)) {
    misuse(who, `a replacement, as in ${who}("old", "new")`, replacement);
  }
  if (matcher instanceof RegExp) return ofRegExp(place, matcher, replacement!);

  const body = matcherTree(who, matcher);
  if (place === "everywhere") refuseEmpty(who, body);
  const literal = typeof matcher === "string" && matcher.isWellFormed();
  if (place === "everywhere" && literal && typeof replacement === "string") {
    const escaped = replacement.replaceAll("$", "$$$$");
    return {
      run: (text) => text.replaceAll(matcher, escaped),
      needle: matcher,
      literals: literalsOf(body),
      pure: true,
    };
  }
  const yielded = typeof replacement === "string" ? () => replacement : replacement;
  const replacing = yielded ? tree({ kind: "map", body, fn: yielded, ours: yielded !== replacement }) : body;
  const run = place === "everywhere" ? everywhere(who, replacing) : anchored(who, place, replacing);
  return { run, needle: needleOf(body), literals: literalsOf(body), pure: replacing.pure };
}

function asText(who: string, value: unknown): string {
  if (typeof value === "string") return value;
  return typeof value === "number" ? String(value) : misuse(who, "a pattern that yields a string (use .map)", value);
}

function everywhere(who: string, root: Tree): (text: string) => string {
  const scan = scannerOf(root);
  return (text) => {
    let result = "";
    let from = 0;
    scan(text, (start, end, value) => {
      result += text.slice(from, start) + asText(who, value);
      from = end;
      return true;
    });
    return result + text.slice(from);
  };
}

function anchored(who: string, place: Place, body: Tree): (text: string) => string {
  const checked: Pattern<string> = make({ kind: "map", body, fn: (value) => asText(who, value), ours: true });
  const parts = place === "prefix" ? [checked, chars] : place === "suffix" ? [chars, checked] : [checked];
  const parse = parserOf(treeOf(who, sequence(who, "string", parts)));
  return (text) => {
    const value = parse(text);
    return value === NONE ? text : value as string;
  };
}

function ofRegExp(place: Place, given: RegExp, replacement: Replacement): LineFunction<string> {
  const start = place === "prefix" || place === "entire" ? "^" : "";
  const end = place === "suffix" || place === "entire" ? "$" : "";
  const regExp = restate(given, place === "everywhere", `${start}(?:${given.source})${end}`);
  return {
    run: (text) => text.replace(regExp, replacement as string),
    needle: needleIn(regExpLiterals(given)),
    literals: regExpLiterals(given),
    pure: typeof replacement === "string",
  };
}
