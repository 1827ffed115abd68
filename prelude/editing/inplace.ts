import { type PathLike, type Place, placeOf } from "../../disk/mod.ts";
import { blame, onDemand, siteOfCaller, warn } from "../../host/mod.ts";
import { smallText } from "../../io/file_reader.ts";
import type { Printable } from "../../io/text/line_writer.ts";
import { READ_OPTIONS, type ReadOptions, type ReadSettings, readSettings } from "../../io/text/options.ts";
import { literalsIn, mayMatch, needs, type Sketch } from "../../pattern/literals.ts";
import type { Matcher } from "../../pattern/matcher.ts";
import { isPattern, type Pattern } from "../../pattern/pattern.ts";
import { compileSubstitution, type Extent, type Replacement, type Substitution } from "../../pattern/substitute.ts";
import {
  checkFlag,
  checkFunction,
  type Hints,
  optionsIn,
  type Shell,
  sliceIsOver,
  type Source,
  supervised,
  turn,
} from "../../shell/mod.ts";
import type { Target } from "./original.ts";

const editor = onDemand(() => import("./edit.ts"));

/** Options of `inplace` and its kin. */
export interface InplaceOptions extends ReadOptions {
  /** Matches against the whole text, in which every line ending reads as `\n`. The file is then held in memory. */
  multiline?: boolean;
}

const INPLACE_OPTIONS = [...READ_OPTIONS, "multiline"] as (keyof InplaceOptions)[];
const HINTS: Hints = {
  backup: "cp the file first",
  dry: "call it inside within({ dryRun: true }, …)",
  dryRun: "call it inside within({ dryRun: true }, …)",
  global: "inplace always replaces every match",
  ignoreCase: "give a RegExp with the flag i",
};

/** How many edits have been called and have not ended. */
let pending = 0;

/** Loads the editor and has it work on a file, which is settled now, whatever a later `cd` does. */
async function edit(
  given: Place,
  settings: ReadSettings,
  work: (editor: typeof import("./edit.ts"), target: Target) => Promise<boolean>,
): Promise<boolean> {
  const target = { given, name: `${given}`, place: given.at(given.absolute), settings };
  const site = siteOfCaller();
  pending++;
  try {
    return await work(await editor(), target);
  } catch (error) {
    throw blame(error, site);
  } finally {
    pending--;
  }
}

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
  // One that takes CR or LF is most likely meant for line breaks, but does find a stray CR, and so cannot be refused.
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
    const options = optionsIn<InplaceOptions>(who, given, hasReplacement ? 3 : 2, INPLACE_OPTIONS, HINTS);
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
    const settings = readSettings(who, options, INPLACE_OPTIONS);
    const stays = (file: Place): boolean => staysAsItIs(file, settings, substitution, multiline);
    // A pending edit might be one of this file, and then even a look at it has to wait its turn.
    const mustWait = pending > 0;
    if (mustWait || !stays(place)) {
      return await edit(
        place,
        settings,
        ({ replaceIn }, target) => replaceIn(target, substitution, multiline, mustWait ? stays : undefined),
      );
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
 * It matches line by line, and refuses a matcher that needs a line break, unless `multiline` is set.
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

/**
 * Replaces the lines of a file with what a function makes of them, and tells whether that changed it. It takes the
 * same care as `inplace`, except that every line gets the ending of the file's first, since lines may have moved.
 *
 * Permissions: as for `inplace`.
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
  options?: ReadOptions,
): Promise<boolean> {
  checkFunction("update((lines) => lines.pipe(…), path)", change);
  options = optionsIn<ReadOptions>("update", arguments, 2, READ_OPTIONS as (keyof ReadOptions)[], HINTS);
  const place = placeOf("update", path);
  return await edit(place, readSettings("update", options), ({ rewriteLines }, target) => rewriteLines(target, change));
}
