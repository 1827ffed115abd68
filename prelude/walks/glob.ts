import { checkString, refuse } from "../../shell/checks.ts";
import type { Cursor } from "../../shell/cursor.ts";
import { concatenate, deferred } from "../../shell/operators.ts";
import { type Shell, shellOf } from "../../shell/shell.ts";
import { attempt, failure, ifPresent, quote } from "../../temp/errors.ts";
import { absolute, join, type PathLike, pathOf } from "../../temp/path.ts";
import { statusIfAny } from "../files/ask.ts";
import { expandBraces, type Part, partsOf } from "./glob_parts.ts";
import { entryOf, listFolder, type Listing } from "./listing.ts";
import { checkWalkOptions, type Route, walk, WALK_OPTIONS, type WalkOptions } from "./walker.ts";

/** Options of `glob`. */
export interface GlobOptions extends WalkOptions {
  /** The folder that relative globs start from, and that then begins each result. Default: the working directory. */
  root?: PathLike;
  /** Globs, from the same folder, for what to leave out. A folder that is left out is never read. */
  exclude?: string | readonly string[];
  /** Lets wildcards match names that start with a dot. */
  dot?: boolean;
}

/** Adds the places that are reached by letting `**` stand for no folder at all. */
function closure(parts: Iterable<Part | undefined>): Part[] {
  const all = new Set(parts);
  for (const part of all) if (part?.deep) all.add(part.next);
  return [...all].filter((part) => part !== undefined);
}

function after(parts: readonly Part[], name: string): Part[] {
  return closure(parts.filter((part) => part.matches(name)).map((part) => part.deep ? part : part.next));
}

/** The places that the globs and the exclusions have reached in one folder. */
class GlobRoute implements Route {
  constructor(readonly wanted: Part[], readonly excluded: Part[], readonly followSymlinks: boolean) {}

  list(dir: string): Listing {
    const names = new Set(this.wanted.flatMap(({ literal }) => literal ?? []));
    const needsAll = this.wanted.some(({ literal }) => literal === undefined);
    const listing = needsAll ? listFolder(dir) : { entries: [], unusable: [] };
    for (const name of names) {
      const isStep = name === "." || name === "..";
      // Looking at a folder that is only passed through would need the permission to read all of it.
      const isPassage = this.wanted.every((part) => part.literal !== name || part.next !== undefined);
      if (isStep || (isPassage && !needsAll)) {
        listing.entries.push({ name, isDirectory: true, isFile: false, isSymlink: false });
      } else if (!needsAll) ifPresent(() => listing.entries.push(entryOf(name, Deno.lstatSync(join(dir, name)))));
    }
    return listing;
  }

  shows(entry: Deno.DirEntry, path: string): boolean {
    return endsAt(this.wanted, entry, path) && !endsAt(this.excluded, entry, path);
  }

  crosses({ name }: Deno.DirEntry): boolean {
    return this.wanted.some(({ literal }) => literal === name);
  }

  into(entry: Deno.DirEntry, path: string): Route | undefined {
    const byNameOnly = entry.isSymlink && !this.followSymlinks;
    const wanted = after(this.wanted.filter(({ literal }) => !byNameOnly || literal !== undefined), entry.name);
    const excluded = entry.name === "." ? this.excluded : after(this.excluded, entry.name);
    const isShut = endsAt(this.excluded, entry, path) ||
      excluded.some((part) => part.deep && !part.next && !part.foldersOnly);
    return wanted.length === 0 || isShut ? undefined : new GlobRoute(wanted, excluded, this.followSymlinks);
  }
}

function endsAt(parts: readonly Part[], entry: Deno.DirEntry, path: string): boolean {
  const isFolder = (): boolean => entry.isDirectory || (entry.isSymlink && statusIfAny(path)?.isDirectory === true);
  return parts.some((part) => !part.next && part.matches(entry.name) && (!part.foldersOnly || isFolder()));
}

function globsIn(what: string, given: string | readonly string[]): string[] {
  const globs: readonly unknown[] = Array.isArray(given) ? given : [given];
  return globs.flatMap((glob) => {
    checkString(what, glob, 'a glob, such as "src/*.ts"');
    return glob === "" ? refuse(what, "a glob", glob) : expandBraces(pathOf(what, glob));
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
  return shellOf(deferred(async () => {
    // Loading it takes as long as loading the whole library, and most scripts never need it.
    const { globToRegExp } = await import("@std/path/glob-to-regexp");
    const from = (start: string, wanted: string[], excluded: string[]): Cursor<string>[] => {
      const parse = (texts: string[], dot: boolean): Part[] =>
        closure(texts.map((text) => partsOf(text, dot, globToRegExp)));
      const route = new GlobRoute(
        parse(wanted, Boolean(options.dot)),
        parse(excluded, true),
        Boolean(options.followSymlinks),
      );
      return wanted.length === 0 ? [] : [walk(start, route, options, true)];
    };
    if (root !== "" && !attempt(`list ${quote(root)}`, () => Deno.statSync(root)).isDirectory) {
      throw failure(`list ${quote(root)}`, "it is not a directory", Deno.errors.NotADirectory);
    }
    const base = join(absolute(root), "");
    const excluded = exclusions.map((text) => text.replace(/^(\.\/)+/, ""));
    return concatenate([
      ...from(
        root,
        globs.filter((text) => text[0] !== "/"),
        excluded.map((text) => text.startsWith(base) ? text.slice(base.length) : text),
      ),
      ...from("/", globs.filter((text) => text[0] === "/"), excluded),
    ]);
  }, !options.onError));
}
