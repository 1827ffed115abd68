// The walks.

import { identityOf, type PathLike, pathOf, placeOf } from "../../disk/mod.ts";
import { blame, explain, ifPresent, onDemand, siteOfCaller } from "../../host/mod.ts";
import { offering, shortcutsOf } from "../../io/chunks.ts";
import type { Matcher } from "../../pattern/matcher.ts";
import {
  checkAnswer,
  checkCount,
  checkFlag,
  checkFunction,
  checkString,
  Cursor,
  deferred,
  drain,
  type Hints,
  isThenable,
  optionsIn,
  refuse,
  type Shell,
  shellOf,
} from "../../shell/mod.ts";
import { onPath, statusIfAny } from "../files/status.ts";
import { matching } from "../lines/stages.ts";
import { type GlobOptions, type Route, walk, type WalkOptions, type WalkSettings } from "./walker.ts";

const globber = onDemand(() => import("./glob/route.ts"));

const EVERYWHERE: Route = { shows: () => true, into: () => EVERYWHERE };

function between(min: number, max: number): Route {
  return { shows: () => min <= 1 && max >= 1, into: () => max > 1 ? between(min - 1, max - 1) : undefined };
}

const WALK_OPTIONS = ["followSymlinks", "onError", "sorted"] as const;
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
const GLOB_HINTS: Hints = {
  ...WALK_HINTS,
  recursive: "** in the glob stands for any number of folders",
  cwd: "write root, which begins each result, or call it inside within({ cwd })",
  ignore: "write exclude",
  absolute: "write { root: pwd() }",
};

function settingsOf(who: string, { followSymlinks, onError, sorted }: WalkOptions): WalkSettings {
  checkFlag(`The followSymlinks of ${who}`, followSymlinks);
  checkFlag(`The sorted of ${who}`, sorted);
  if (onError !== undefined) checkFunction(`The onError of ${who}`, onError);
  return { followSymlinks, onError, sorted, site: siteOfCaller() };
}

function walkOptionsIn(who: string, given: IArguments, index: number): WalkOptions {
  return optionsIn<WalkOptions>(who, given, index, WALK_OPTIONS, WALK_HINTS);
}

function listing(who: string, dir: PathLike, route: Route, options: WalkOptions, pure: boolean = true): Cursor<string> {
  const root = placeOf(who, dir);
  if (root.given === "") refuse(who, "a folder", "", 'the working directory is "."');
  return walk(root, route, settingsOf(who, options), pure);
}

/**
 * Streams the entries of a folder as `dir/name`, hidden ones too.
 *
 * Permissions: read to the folder.
 *
 * @example
 * ```ts
 * import { ls, stdout } from "@terrapin/shell";
 *
 * await stdout(ls("docs", { sorted: true }));
 * ```
 */
export function ls(dir: PathLike = ".", options: WalkOptions = {}): Shell<string> {
  options = walkOptionsIn("ls", arguments, 1);
  return shellOf(listing("ls", dir, between(1, 1), options));
}

/**
 * Streams everything beneath a folder, parents first. Links are listed, not followed. A folder is read only when the
 * walk reaches it. One that cannot be read is skipped with a warning, but a missing root throws.
 *
 * Permissions: read to the folder.
 *
 * @example
 * ```ts
 * import { lstree } from "@terrapin/shell";
 *
 * const entries = await lstree("src").count();
 * ```
 */
export function lstree(dir: PathLike = ".", options: WalkOptions = {}): Shell<string> {
  options = walkOptionsIn("lstree", arguments, 1);
  return shellOf(listing("lstree", dir, EVERYWHERE, options));
}

/**
 * Like `lstree`, but enters a subdirectory only if `descend`, sync or async, agrees. One that it declines is still
 * given, but never read.
 *
 * Permissions: read to the folder.
 *
 * @example
 * ```ts
 * import { lsif } from "@terrapin/shell";
 *
 * const ours = lsif((dir) => !dir.endsWith("/node_modules"), ".");
 * ```
 */
export function lsif(descend: (dir: string) => unknown, dir: PathLike = ".", options: WalkOptions = {}): Shell<string> {
  checkFunction("lsif(descend, dir)", descend);
  options = walkOptionsIn("lsif", arguments, 2);
  const choose = (agreed: unknown): Route | undefined => agreed ? route : undefined;
  const route: Route = {
    shows: () => true,
    into(_entry, path) {
      const answer = descend(path);
      checkAnswer("lsif", answer);
      return isThenable(answer) ? answer.then(choose) : choose(answer);
    },
  };
  return shellOf(listing("lsif", dir, route, options, false));
}

/**
 * Like `lstree`, but gives only the depths from `min` to `max`, and reads nothing deeper. A folder's own entries have
 * depth 1.
 *
 * Permissions: read to the folder.
 *
 * @example
 * ```ts
 * import { lsdepth } from "@terrapin/shell";
 *
 * const filesOfEachPackage = lsdepth(2, 2, "packages");
 * ```
 */
export function lsdepth(min: number, max: number, dir: PathLike = ".", options: WalkOptions = {}): Shell<string> {
  for (const depth of [min, max]) checkCount("lsdepth(min, max, dir)", depth);
  options = walkOptionsIn("lsdepth", arguments, 3);
  return shellOf(listing("lsdepth", dir, between(min, max), options));
}

/**
 * Like `lstree`, but gives only the paths that match, by the rules of `grep`. The whole path is matched, with `dir`.
 *
 * Permissions: read to the folder.
 *
 * @example
 * ```ts
 * import { find, P } from "@terrapin/shell";
 *
 * const tests = await find(P.suffix("_test.ts"), "tests").toArray();
 * ```
 */
export function find(matcher: Matcher, dir: PathLike = ".", options: WalkOptions = {}): Shell<string> {
  options = walkOptionsIn("find", arguments, 2);
  const paths = listing("find", dir, EVERYWHERE, options);
  const source = matching<string>("find", matcher, {})(paths);
  return shellOf(new Cursor({ source, pure: true, offer: paths.offer, next: () => source.take() }));
}

/**
 * Adds up the sizes of the regular files beneath a folder. A file with several names counts once.
 *
 * Permissions: read to the folder.
 *
 * @example
 * ```ts
 * import { dutree, echo, sz } from "@terrapin/shell";
 *
 * echo(sz(await dutree("node_modules")));
 * ```
 */
export async function dutree(dir: PathLike, options: WalkOptions = {}): Promise<number> {
  options = walkOptionsIn("dutree", arguments, 1);
  const [root, settings] = [placeOf("dutree", dir), settingsOf("dutree", options)];
  const top = await onPath("dutree", "get the size of", dir, Deno.statSync);
  if (!top.isDirectory) return top.size;
  const counted = new Set<string>();
  let total = 0;
  const add = (path: string): void => {
    const status = settings.followSymlinks ? statusIfAny(path) : ifPresent(() => Deno.lstatSync(path));
    if (!status?.isFile) return;
    const mayRecur = settings.followSymlinks || (status.nlink ?? 1) > 1;
    if (!mayRecur || counted.size < counted.add(identityOf(path, status)).size) total += status.size;
  };
  const files: Route = { shows: (entry) => !entry.isDirectory, into: () => files };
  await drain(walk(root, files, settings, true), (path) => {
    const file = root.at(path);
    try {
      add(file.path);
    } catch (error) {
      throw blame(explain(error, `get the size of ${file}`), settings.site);
    }
  });
  return total;
}

function globsIn(what: string, given: string | readonly string[]): string[] {
  const globs: readonly unknown[] = Array.isArray(given) ? given : [given];
  return globs.map((glob) => {
    checkString(what, glob, 'a glob, such as "src/*.ts"');
    return glob === "" ? refuse(what, "a glob", glob) : pathOf(what, glob);
  });
}

const isNegated = (glob: string): boolean => /^![^(]/.test(glob);

/**
 * Streams the paths that match a glob, or any of several, each once. Globs are those of bash with `globstar` and
 * `extglob`. In a list, one that starts with `!` excludes. It reads only the folders that can hold a match, and enters
 * a link only where the glob names it.
 *
 * Permissions: read to the folder where the first wildcard stands, and to `root` if that is given.
 *
 * @example
 * ```ts
 * import { glob } from "@terrapin/shell";
 *
 * const sources = await glob("{src,tools}/**", { exclude: ["src/vendor"], sorted: true }).toArray();
 * ```
 */
export function glob(pattern: string | readonly string[], options: GlobOptions = {}): Shell<string> {
  options = optionsIn<GlobOptions>("glob", arguments, 1, ["root", "exclude", "dot", ...WALK_OPTIONS], GLOB_HINTS);
  checkFlag("The dot of glob", options.dot);
  const settings = { ...settingsOf("glob", options), dot: options.dot ?? false };
  const globs = globsIn("glob", pattern);
  const negated = globs.every(isNegated) ? [] : globs.filter(isNegated);
  const texts = {
    wanted: negated.length > 0 ? globs.filter((text) => !isNegated(text)) : globs,
    excluded: [...globsIn("The exclude of glob", options.exclude ?? []), ...negated.map((text) => text.slice(1))],
  };
  const root = placeOf("The root of glob", options.root === undefined ? "" : options.root);
  let paths: Cursor<string>;
  const start = async (): Promise<Cursor<string>> => paths = await (await globber()).globWalk(root, texts, settings);
  const offer = offering({ isRegular: () => shortcutsOf(paths).isRegular?.() === true });
  return shellOf(deferred(start, { pure: !settings.onError, offer }));
}
