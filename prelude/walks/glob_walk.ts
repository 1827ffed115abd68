import { blame } from "../../host/blame.ts";
import { explain, ifPresent } from "../../host/errors.ts";
import { join } from "../../host/path.ts";
import type { Place } from "../../host/place.ts";
import type { Cursor } from "../../shell/cursor.ts";
import { concatenate } from "../../shell/operators.ts";
import { statusIfAny } from "../files/questions.ts";
import { expandBraces, type Part, partsOf } from "./glob_parts.ts";
import { entryOf, listFolder, type Listing } from "./listing.ts";
import { type Route, walk, type WalkSettings } from "./walker.ts";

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

  shows(entry: Deno.DirEntry, dir: string): boolean {
    return endsAt(this.wanted, entry, dir) && !endsAt(this.excluded, entry, dir);
  }

  crosses({ name }: Deno.DirEntry): boolean {
    return this.wanted.some(({ literal }) => literal === name);
  }

  into(entry: Deno.DirEntry, dir: string): Route | undefined {
    const byNameOnly = entry.isSymlink && !this.followSymlinks;
    const wanted = after(this.wanted.filter(({ literal }) => !byNameOnly || literal !== undefined), entry.name);
    const excluded = entry.name === "." ? this.excluded : after(this.excluded, entry.name);
    const isShut = endsAt(this.excluded, entry, dir) ||
      excluded.some((part) => part.deep && !part.next && !part.foldersOnly);
    return wanted.length === 0 || isShut ? undefined : new GlobRoute(wanted, excluded, this.followSymlinks);
  }
}

function endsAt(parts: readonly Part[], entry: Deno.DirEntry, dir: string): boolean {
  const isFolder = (): boolean =>
    entry.isDirectory || (entry.isSymlink && statusIfAny(join(dir, entry.name))?.isDirectory === true);
  return parts.some((part) => !part.next && part.matches(entry.name) && (!part.foldersOnly || isFolder()));
}

/** Walks to the matches of relative globs from `root`, and then to those of absolute ones. */
export function globWalk(
  root: Place,
  globs: string[],
  exclusions: string[],
  options: WalkSettings & { dot?: boolean },
): Cursor<string> {
  try {
    if (root.given !== "" && !Deno.statSync(root.path).isDirectory) {
      throw new Deno.errors.NotADirectory("it is not a directory");
    }
  } catch (error) {
    throw blame(explain(error, `list ${root}`), options.site);
  }
  const from = (start: Place, wanted: string[], excluded: string[]): Cursor<string>[] => {
    const parse = (texts: string[], dot: boolean): Part[] => closure(texts.map((text) => partsOf(text, dot)));
    const route = new GlobRoute(parse(wanted, !!options.dot), parse(excluded, true), !!options.followSymlinks);
    return wanted.length === 0 ? [] : [walk(start, route, options, true)];
  };
  const wanted = globs.flatMap(expandBraces);
  const excluded = exclusions.flatMap(expandBraces).map((text) => text.replace(/^(\.\/)+/, ""));
  const base = join(root.at(root.given || ".").absolute, "").replace(/\/\.\/$/, "/");
  const fromRoot = (text: string): string => text.startsWith(base) ? text.slice(base.length) : text;
  return concatenate([
    ...from(root, wanted.filter((text) => text[0] !== "/"), excluded.map(fromRoot)),
    ...from(root.at("/"), wanted.filter((text) => text[0] === "/"), excluded),
  ]);
}
