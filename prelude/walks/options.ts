import type { PathLike } from "../../disk/mod.ts";
import { type Site, siteOfCaller } from "../../host/mod.ts";
import { checkFlag, checkFunction, type Hints, optionsIn } from "../../shell/mod.ts";

/** Options of every walk. */
export interface WalkOptions {
  /** Enters links to folders too, except one that leads back into a folder that holds it. */
  followSymlinks?: boolean;
  /** Hears of an unreadable subdirectory or a name that is not UTF-8, in place of a warning. Throwing ends the walk. */
  onError?: (error: Error, path: string) => unknown;
  /** Gives each folder's entries in the order of their names, by code point, and not in the system's order. */
  sorted?: boolean;
}

/** Options of `glob`. */
export interface GlobOptions extends WalkOptions {
  /** The folder that relative globs start from, and that then begins each result. Default: the working directory. */
  root?: PathLike;
  /** Globs for what to leave out, with all that it holds. Relative ones start from `root` too. */
  exclude?: string | readonly string[];
  /** Lets wildcards match names that start with a dot. */
  dot?: boolean;
}

/** Checked `WalkOptions`, and the place in the script that made the walk. */
export interface WalkSettings extends WalkOptions {
  site: Site;
}

/** The names of `WalkOptions`. */
export const WALK_OPTIONS = ["followSymlinks", "onError", "sorted"] as const;
const ONLY_FILES = "add .filter(testfile) or .filter(testdir)";
const WALK_HINTS: Hints = {
  recursive: "lstree goes to any depth, and ls does not",
  maxDepth: "use lsdepth(min, max, dir)",
  skip: "use lsif, or glob with { exclude }",
  followSymbolicLinks: "write followSymlinks",
  includeDirs: ONLY_FILES,
  onlyDirectories: ONLY_FILES,
  onlyFiles: ONLY_FILES,
};
/** Advice for the options that other libraries' globs have. */
export const GLOB_HINTS: Hints = {
  ...WALK_HINTS,
  recursive: "** in the glob stands for any number of folders",
  cwd: "write root, which begins each result, or call it inside within({ cwd })",
  ignore: "write exclude",
  absolute: "write { root: pwd() }",
};

/** Checks the values of the options. */
export function walkSettings(who: string, { followSymlinks, onError, sorted }: WalkOptions): WalkSettings {
  checkFlag(`The followSymlinks of ${who}`, followSymlinks);
  checkFlag(`The sorted of ${who}`, sorted);
  if (onError !== undefined) checkFunction(`The onError of ${who}`, onError);
  return { followSymlinks, onError, sorted, site: siteOfCaller() };
}

/** The options among a function's arguments. */
export function walkOptionsIn(who: string, given: IArguments, index: number): WalkOptions {
  return optionsIn<WalkOptions>(who, given, index, WALK_OPTIONS, WALK_HINTS);
}
