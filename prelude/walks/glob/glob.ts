import { checkNoTilde, pathOf, placeOf } from "../../../disk/mod.ts";
import { onWindows } from "../../../host/mod.ts";
import { offering, shortcutsOf } from "../../../io/shortcuts.ts";
import {
  checkFlag,
  checkString,
  type Cursor,
  deferred,
  optionsIn,
  refuse,
  type Shell,
  shellOf,
} from "../../../shell/mod.ts";
import { GLOB_HINTS, type GlobOptions, WALK_OPTIONS, walkSettings } from "../options.ts";
import { globWalk } from "./route.ts";
import { checkNesting, withForwardSlashes } from "./syntax.ts";

function globsIn(what: string, given: string | readonly string[]): string[] {
  const globs: readonly unknown[] = Array.isArray(given) ? given : [given];
  return globs.map((glob) => {
    checkString(what, glob, 'a glob, such as "src/*.ts"');
    if (glob === "") refuse(what, "a glob", glob);
    checkNesting(what, glob);
    return onWindows ? withForwardSlashes(pathOf(what, glob)) : pathOf(what, glob);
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
  const settings = { ...walkSettings("glob", options), dot: options.dot ?? false };
  const globs = globsIn("glob", pattern);
  const negated = globs.every(isNegated) ? [] : globs.filter(isNegated);
  const texts = {
    wanted: negated.length > 0 ? globs.filter((text) => !isNegated(text)) : globs,
    excluded: [...globsIn("The exclude of glob", options.exclude ?? []), ...negated.map((text) => text.slice(1))],
  };
  const root = placeOf("The root of glob", options.root === undefined ? "" : options.root);
  for (const text of texts.wanted) checkNoTilde("glob", text, root, root.given);
  let paths: Cursor<string>;
  const start = (): Promise<Cursor<string>> => Promise.resolve(paths = globWalk(root, texts, settings));
  const offer = offering({ isRegular: () => shortcutsOf(paths).isRegular?.() === true });
  return shellOf(deferred(start, { pure: !settings.onError, offer }));
}
