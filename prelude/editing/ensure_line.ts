import { type PathLike, placeOf } from "../../disk/mod.ts";
import { compileMatcher, type Matcher } from "../../pattern/matcher.ts";
import { type Hints, optionsIn, refuse } from "../../shell/mod.ts";
import { EDIT_HINTS, EDIT_OPTIONS, type EditOptions, editSettings, startEdit } from "./start.ts";

/** Options of `ensureLine`. */
export interface EnsureLineOptions extends EditOptions {
  /** Finds the line to replace, by the rules of `grep`. Of several, the last is replaced. */
  match?: Matcher;
}

const ENSURE_OPTIONS = [...EDIT_OPTIONS, "match"] as const;
const HINTS: Hints = { ...EDIT_HINTS, regexp: "use match", create: "a missing file is always made" };

/**
 * Makes sure that a file has a line, and tells whether that changed it. The line replaces the last one that `match`
 * finds, or else is added at the end unless it is there. An unfinished last line is ended first, and a missing file is
 * made. `line` is plain text. It takes the same care as `inplace`.
 *
 * Permissions: as for `inplace`.
 *
 * @example
 * ```ts
 * import { ensureLine } from "@terrapin/shell";
 *
 * await ensureLine(".gitignore", "dist/");
 * await ensureLine(".env", "PORT=8080", { match: /^PORT=/ });
 * ```
 */
export async function ensureLine(path: PathLike, line: string, options?: EnsureLineOptions): Promise<boolean> {
  const who = "ensureLine";
  const place = placeOf(who, path);
  if (typeof line !== "string" || /[\r\n]/.test(line)) {
    refuse(who, "one line of text, without its ending", line, "for several lines, call it once for each");
  }
  options = optionsIn<EnsureLineOptions>(who, arguments, 2, ENSURE_OPTIONS, HINTS);
  const matches = options.match === undefined ? undefined : compileMatcher(`The match of ${who}`, options.match).run;
  const how = editSettings(who, options, ENSURE_OPTIONS);
  return await startEdit(place, how, ({ ensureIn }, target) => ensureIn(target, line, matches));
}
