import { type PathLike, type Place, placeOf } from "../../disk/mod.ts";
import { warn } from "../../host/mod.ts";
import { smallText } from "../../io/read/small_file.ts";
import type { ReadSettings } from "../../io/text/options.ts";
import { literalsIn, mayMatch, needs, type Sketch } from "../../pattern/literals.ts";
import type { Matcher } from "../../pattern/matcher.ts";
import { isPattern, type Pattern } from "../../pattern/pattern.ts";
import { compileSubstitution, type Extent, type Replacement, type Substitution } from "../../pattern/substitute.ts";
import { checkFlag, optionsIn, sliceIsOver, supervised, turn } from "../../shell/mod.ts";
import { EDIT_HINTS, EDIT_OPTIONS, type EditOptions, editSettings, isEditPending, startEdit } from "./start.ts";

/** Options of `inplace` and its kin. */
export interface InplaceOptions extends EditOptions {
  /** Matches against the whole text, in which every line ending reads as `\n`. The file is then held in memory. */
  multiline?: boolean;
}

const INPLACE_OPTIONS = [...EDIT_OPTIONS, "multiline"] as const;

/** Whether a small file is sure to stay as it is. Most of a tree does, and setting up an edit costs far more than this. */
function staysAsItIs(place: Place, settings: ReadSettings, substitution: Substitution, multiline: boolean): boolean {
  const { sketch, pure, run } = substitution;
  const literals = literalsIn(sketch);
  const text = literals || pure ? smallText(place, settings) : undefined;
  if (text === undefined) return false;
  if (!mayMatch(literals, text)) return true;
  // In a text without LF, the lines may end in CR.
  if (!pure || !text.includes("\n")) return false;
  const whole = text.replaceAll("\r\n", "\n");
  return (multiline ? [whole] : whole.split("\n")).every((part) => run(part) === part);
}

let hasWarned = false;

function checkLineBreaks(who: string, { outline }: Sketch, multiline: boolean): void {
  if (!needs(outline, ["\r", "\n"])) return;
  if (multiline) {
    if (!needs(outline, ["\r\n"])) return;
    throw new TypeError(
      `With multiline, ${who} reads every line ending as \\n, but this matcher needs \\r\\n: write \\n`,
    );
  }
  const advice = "pass { multiline: true }";
  if (needs(outline, ["\n"])) {
    throw new TypeError(`${who} matches line by line, but this matcher needs a line break: ${advice}`);
  }
  // A matcher such as /[\r\n]/ is probably meant for line breaks. It can still find a stray CR, so it only gets a warning.
  if (hasWarned || needs(outline, ["\r"])) return;
  hasWarned = true;
  warn(`${who} matches line by line, so this matcher finds only a CR within a line: for line breaks, ${advice}`);
}

/** The two ways to call `inplace` and its kin. Each resolves to whether the file changed. */
export interface Inplace {
  /** Replaces a match with the string that the pattern yields for it. */
  (pattern: Pattern<string | number>, path: PathLike, options?: InplaceOptions): Promise<boolean>;
  /** Replaces a match with `replacement`. */
  (matcher: Matcher, replacement: Replacement, path: PathLike, options?: InplaceOptions): Promise<boolean>;
}

function editing(who: string, extent: Extent): Inplace {
  let latest: { matcher: Matcher; replacement?: Replacement; substitution: Substitution } | undefined;
  return async (...given: unknown[]): Promise<boolean> => {
    const hasReplacement = typeof given[2] === "string" || given[2] instanceof URL;
    if (!hasReplacement && !isPattern(given[0])) {
      throw new TypeError(`${who} needs a replacement and then a path, as in ${who}("old", "new", path)`);
    }
    const options = optionsIn<InplaceOptions>(who, given, hasReplacement ? 3 : 2, INPLACE_OPTIONS, EDIT_HINTS);
    const { multiline = false } = options;
    checkFlag(`The multiline of ${who}`, multiline);
    const matcher = given[0] as Matcher;
    const replacement = hasReplacement ? given[1] as Replacement : undefined;
    if (!latest || latest.matcher !== matcher || latest.replacement !== replacement) {
      latest = { matcher, replacement, substitution: compileSubstitution(who, extent, matcher, replacement) };
    }
    const { substitution } = latest;
    checkLineBreaks(who, substitution.sketch, multiline);
    const place = placeOf(who, given[hasReplacement ? 2 : 1] as PathLike);
    const how = editSettings(who, options, INPLACE_OPTIONS);
    const stays = (file: Place): boolean => staysAsItIs(file, how.settings, substitution, multiline);
    // A pending edit might be one of this file, and then even a look at it has to wait its turn.
    const mustWait = isEditPending();
    if (mustWait || !stays(place)) {
      const search = (): Substitution => compileSubstitution(who, extent, matcher, "");
      const job = { substitution, multiline, search, stays: mustWait ? stays : undefined };
      return await startEdit(place, how, ({ replaceIn }, target) => replaceIn(target, job));
    }
    if (sliceIsOver()) await supervised(turn());
    return false;
  };
}

/**
 * Applies `sed` to a file, and tells whether that changed it. All but the matches stays as it was: the encoding, the
 * byte order mark, each line's ending, bytes that are not UTF-8, the mode, the owner and symbolic links. The file is
 * replaced in one step, and only if it changed. Other hard links to it keep the old text. Edits of one file take turns.
 *
 * It matches line by line, and refuses a matcher that needs a line break, unless `multiline` is set. It warns if it
 * changes a binary file; `skipBinary` leaves those alone.
 *
 * Permissions: read and write to the folder that really holds the file. A dry run needs only to read the file.
 *
 * @example
 * ```ts
 * import { glob, inplace } from "@terrapin/shell";
 *
 * const changed = await glob("src/*.ts").filter((path) => inplace(/\bcolour\b/, "color", path)).toArray();
 * await inplace(/\n{3,}/, "\n\n", "README.md", { multiline: true });
 * ```
 */
export const inplace: Inplace = editing("inplace", "everywhere");

/** Like `inplace`, but replaces only a match at the start of each line. Permissions: as for `inplace`. */
export const inplacePrefix: Inplace = editing("inplacePrefix", "prefix");

/** Like `inplace`, but replaces only a match at the end of each line. Permissions: as for `inplace`. */
export const inplaceSuffix: Inplace = editing("inplaceSuffix", "suffix");

/** Like `inplace`, but replaces only a match of the whole line. Permissions: as for `inplace`. */
export const inplaceEntire: Inplace = editing("inplaceEntire", "entire");
