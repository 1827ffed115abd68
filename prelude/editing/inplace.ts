import { type ReadOptions, readSettings } from "../../bytes/text/options.ts";
import type { Matcher } from "../../pattern/matcher.ts";
import { isPattern, type Pattern } from "../../pattern/pattern.ts";
import { compileSubstitution, type Place, type Replacement } from "../../pattern/substitute.ts";
import { drain } from "../../shell/drain.ts";
import { type PathLike, pathOf } from "../../temp/path.ts";
import { Original } from "./original.ts";
import { Revision, withEnding } from "./revision.ts";

/** The two ways to call `inplace` and its kin. Each resolves to whether the file changed. */
export interface Inplace {
  /** Replaces a match with the string that the pattern yields for it. */
  (pattern: Pattern<string | number>, path: PathLike, options?: ReadOptions): Promise<boolean>;
  /** Replaces a match with `replacement`. */
  (matcher: Matcher, replacement: Replacement, path: PathLike, options?: ReadOptions): Promise<boolean>;
}

function editing(who: string, place: Place): Inplace {
  return async (matcher: Matcher, ...rest: unknown[]): Promise<boolean> => {
    const hasReplacement = typeof rest[1] === "string" || rest[1] instanceof URL;
    if (!hasReplacement && !isPattern(matcher)) {
      throw new TypeError(`${who} needs a replacement and then a path, as in ${who}("old", "new", path)`);
    }
    const [replacement, path, options = {}] = hasReplacement ? rest : [undefined, ...rest];
    const { run } = compileSubstitution(who, place, matcher, replacement as Replacement | undefined);
    return await substitute(
      new Original(pathOf(who, path as PathLike), readSettings(who, options as ReadOptions)),
      run,
    );
  };
}

async function substitute(original: Original, edit: (line: string) => string): Promise<boolean> {
  await using revision = new Revision(original);
  const { lines, reader: { decoder, splitter } } = original.read({ warn: true });
  let usualEnding = "\n";
  await drain(lines, (line) => {
    const edited = edit(line);
    const { ending } = splitter;
    usualEnding = ending || usualEnding;
    if (edited === line) return revision.begun && revision.add(line + ending);
    const text = withEnding(edited, usualEnding) + ending;
    if (revision.begun) return revision.add(text);
    const keep = (earlier: string, itsEnding: string): void => revision.add(earlier + itsEnding);
    return revision.begin(decoder, splitter.count - 1, keep).then(() => revision.add(text));
  });
  return revision.commit();
}

/**
 * Applies `sed` to a file, and tells whether that changed it. All but the matches stays as it was: the encoding, the
 * byte order mark, each line's ending, bytes that are not UTF-8, the mode, the owner and symbolic links. The file is
 * replaced in one step, and only if it changed. Other hard links to it keep the old text.
 *
 * Permissions: read and write to the folder that really holds the file.
 *
 * @example
 * ```ts
 * import { glob, inplace } from "@terrapin/shell";
 *
 * const changed = await glob("src/*.ts").filter((path) => inplace(/\bcolour\b/, "color", path)).toArray();
 * ```
 */
export const inplace: Inplace = editing("inplace", "everywhere");

/** Like `inplace`, but replaces only a match at the start of each line. Permissions: as for `inplace`. */
export const inplacePrefix: Inplace = editing("inplacePrefix", "prefix");

/** Like `inplace`, but replaces only a match at the end of each line. Permissions: as for `inplace`. */
export const inplaceSuffix: Inplace = editing("inplaceSuffix", "suffix");

/** Like `inplace`, but replaces only a match of the whole line. Permissions: as for `inplace`. */
export const inplaceEntire: Inplace = editing("inplaceEntire", "entire");
