import type { PathLike } from "../../host/path.ts";
import { placeOf } from "../../host/place.ts";
import { onDemand } from "../../host/runtime.ts";
import type { Printable } from "../../io/text/line_writer.ts";
import { type ReadOptions, readSettings } from "../../io/text/options.ts";
import type { Matcher } from "../../pattern/matcher.ts";
import { isPattern, type Pattern } from "../../pattern/pattern.ts";
import { compileSubstitution, type Place, type Replacement } from "../../pattern/substitute.ts";
import { checkFunction } from "../../shell/checks.ts";
import type { Shell } from "../../shell/shell.ts";
import type { Source } from "../../shell/source.ts";
import type { Target } from "./original.ts";

const substituter = onDemand(() => import("./substitute.ts"));
const rewriter = onDemand(() => import("./rewrite.ts"));

function targetOf(who: string, path: PathLike, options: ReadOptions): Target {
  const place = placeOf(who, path);
  return { name: `${place}`, place: place.at(place.absolute), settings: readSettings(who, options) };
}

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
    const target = targetOf(who, path as PathLike, options as ReadOptions);
    return await (await substituter()).substitute(target, run);
  };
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

/**
 * Replaces the lines of a file with what a function makes of them, and tells whether that changed it. It takes the
 * same care as `inplace`, except that every line gets the ending of the file's first, since lines may have moved.
 *
 * Permissions: read and write to the folder that really holds the file.
 *
 * @example
 * ```ts
 * import { sort, uniq, update } from "@terrapin/shell";
 *
 * await update((lines) => lines.pipe(sort(), uniq()), ".gitignore");
 * ```
 */
export async function update(
  change: (lines: Shell<string>) => Source<Printable> | Promise<Source<Printable>>,
  path: PathLike,
  options: ReadOptions = {},
): Promise<boolean> {
  checkFunction("update((lines) => lines.pipe(…), path)", change);
  const target = targetOf("update", path, options);
  return await (await rewriter()).rewrite(target, change);
}
