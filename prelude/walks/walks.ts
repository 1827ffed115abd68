// The walks.

import { attempt, ifPresent, quote } from "../../host/errors.ts";
import { type PathLike, pathOf } from "../../host/path.ts";
import { onDemand } from "../../host/runtime.ts";
import type { Matcher } from "../../pattern/matcher.ts";
import { checkCount, checkFunction, checkString, isThenable, refuse } from "../../shell/checks.ts";
import type { Cursor } from "../../shell/cursor.ts";
import { drain } from "../../shell/drain.ts";
import { deferred } from "../../shell/operators.ts";
import { type Shell, shellOf } from "../../shell/shell.ts";
import { identityOf, statusIfAny } from "../files/questions.ts";
import { onPath } from "../files/status.ts";
import { matching } from "../lines/grep.ts";
import { checkWalkOptions, type GlobOptions, type Route, walk, WALK_OPTIONS, type WalkOptions } from "./walker.ts";

const globber = onDemand(() => import("./glob_walk.ts"));

const EVERYWHERE: Route = { shows: () => true, into: () => EVERYWHERE };

function between(min: number, max: number): Route {
  return { shows: () => min <= 1 && max >= 1, into: () => max > 1 ? between(min - 1, max - 1) : undefined };
}

function listing(who: string, dir: PathLike, route: Route, options: WalkOptions, pure: boolean = true): Cursor<string> {
  const root = pathOf(who, dir);
  if (root === "") refuse(who, "a folder", root, 'the working directory is "."');
  checkWalkOptions(who, options);
  return walk(root, route, options, pure);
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
  const choose = (agreed: unknown): Route | undefined => agreed ? route : undefined;
  const route: Route = {
    shows: () => true,
    into(_entry, path) {
      const answer = descend(path);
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
  return shellOf(matching<string>("find", matcher, {})(listing("find", dir, EVERYWHERE, options)));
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
  const root = await onPath("dutree", "get the size of", dir, Deno.statSync);
  if (!root.isDirectory) return root.size;
  const files: Route = { shows: (entry) => !entry.isDirectory, into: () => files };
  const counted = new Set<string>();
  let total = 0;
  await drain(listing("dutree", dir, files, options), (path) => {
    const look = (): Deno.FileInfo | undefined =>
      options.followSymlinks ? statusIfAny(path) : ifPresent(() => Deno.lstatSync(path));
    const status = attempt(`get the size of ${quote(path)}`, look);
    if (!status?.isFile || counted.has(identityOf(path, status))) return;
    if (options.followSymlinks || (status.nlink ?? 1) > 1) counted.add(identityOf(path, status));
    total += status.size;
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

/**
 * Streams the paths that match a glob, or any of several, each once. It knows `*`, `?`, `[…]`, `{a,b}`, `**` and bash's
 * extended forms. It reads only the folders that can hold a match, and enters a link only where the glob names it.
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
  checkWalkOptions("glob", options, ["root", "exclude", "dot", ...WALK_OPTIONS]);
  const [globs, exclusions] = [globsIn("glob", pattern), globsIn("The exclude of glob", options.exclude ?? [])];
  const root = options.root === undefined ? "" : pathOf("The root of glob", options.root);
  return shellOf(
    deferred(async () => (await globber()).globWalk(root, globs, exclusions, options), { pure: !options.onError }),
  );
}
