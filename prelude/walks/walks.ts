// Lists folders and trees.

import { type PathLike, placeOf } from "../../disk/mod.ts";
import type { Matcher } from "../../pattern/matcher.ts";
import {
  checkAnswer,
  checkCount,
  checkFunction,
  Cursor,
  isThenable,
  refuse,
  type Shell,
  shellOf,
} from "../../shell/mod.ts";
import { matching } from "../lines/stages.ts";
import { type WalkOptions, walkOptionsIn, walkSettings } from "./options.ts";
import { type Route, walk } from "./walker.ts";

const EVERYWHERE: Route = { shows: () => true, into: () => EVERYWHERE };

function between(min: number, max: number): Route {
  return { shows: () => min <= 1 && max >= 1, into: () => max > 1 ? between(min - 1, max - 1) : undefined };
}

function listing(who: string, dir: PathLike, route: Route, options: WalkOptions, pure: boolean = true): Cursor<string> {
  const root = placeOf(who, dir);
  if (root.given === "") refuse(who, "a folder", "", 'the working directory is "."');
  return walk(root, route, walkSettings(who, options), pure);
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
