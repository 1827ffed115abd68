import { READ_OPTIONS, type ReadOptions, readSettings } from "../../io/text/options.ts";
import { compileMatcher, type Matcher } from "../../pattern/matcher.ts";
import { checkArity, checkFlag, checkFunction, checkOptions, stage } from "../../shell/mod.ts";
import { type FileMatch, searching } from "./file_search.ts";
import { GREP_HINTS, type GrepOptions, type PathItem } from "./stages.ts";

/** Options of `grepFiles`. */
export interface GrepFilesOptions extends GrepOptions, ReadOptions {
  /** Hears of a file that cannot be read, in place of a warning. Throwing ends the search. */
  onError?: (error: Error, path: string) => unknown;
}

/**
 * Searches the file at each path, and gives the lines that match with their paths and numbers, like `grep -nI`. It
 * reads as `input` does and matches as `grep` does. It passes over folders, special files and binary files, and warns of
 * a file that it cannot read.
 *
 * Permissions: read to the files.
 *
 * @example
 * ```ts
 * import { grepFiles, lstree, stdout } from "@terrapin/shell";
 *
 * const todos = lstree("src").pipe(grepFiles("TODO"));
 * await stdout(todos.map(({ path, line, text }) => `${path}:${line}:${text}`), { buffered: true });
 * ```
 */
export function grepFiles(matcher: Matcher, options: GrepFilesOptions = {}): TransformStream<PathItem, FileMatch> {
  const who = "grepFiles";
  return stage<PathItem, FileMatch>(who, arguments, () => {
    const known = ["invert", "onError", ...READ_OPTIONS];
    const advice = "pipe paths into it, as in lstree(folder).pipe(grepFiles(matcher))";
    checkArity(who, arguments, typeof options === "string" ? 1 : 2, advice);
    checkOptions(who, options, known, { ...GREP_HINTS, recursive: advice });
    const { invert = false, onError } = options;
    checkFlag(`The invert of ${who}`, invert);
    if (onError !== undefined) checkFunction(`The onError of ${who}`, onError);
    const search = {
      matcher: compileMatcher(who, matcher),
      invert,
      settings: readSettings(who, options, known),
      onError,
    };
    return (source) => searching(source, search);
  });
}
