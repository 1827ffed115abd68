// The stages that replace matches in lines.

import { warn } from "../../host/mod.ts";
import type { Matcher } from "../../pattern/matcher.ts";
import type { Pattern } from "../../pattern/pattern.ts";
import {
  compileSubstitution,
  CUT_CHARACTER,
  cutsCharacter,
  type Extent,
  type Replacement,
} from "../../pattern/substitute.ts";
import { checkArity, Cursor, END, stage, WAIT } from "../../shell/mod.ts";
import { lineOf } from "./stages.ts";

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
