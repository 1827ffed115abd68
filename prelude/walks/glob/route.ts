// Leads a walk to the matches of some globs.

import {
  disk,
  entryOf,
  isStep,
  join,
  listFolder,
  type Listing,
  type Place,
  statusIfAny,
  unambiguous,
} from "../../../disk/mod.ts";
import { blame, explain, ifPresent } from "../../../host/mod.ts";
import { concatenate, type Cursor } from "../../../shell/mod.ts";
import type { WalkSettings } from "../options.ts";
import { folderNamed, type Route, walk } from "../walker.ts";
import { expandBraces } from "./braces.ts";
import { Exclusions, type Position } from "./exclusions.ts";
import { arrivedAt, endingsOf, inside, Junction } from "./junction.ts";
import { type Glob, parseGlob } from "./syntax.ts";

/** What a walk needs if it has exclusions, or may come to one path by two spellings. */
interface Tracking {
  exclusions: Exclusions;
  position: Position;
  /** The paths that have been given, if one could come again. */
  seen: Set<string> | undefined;
}

/** The places that the globs have reached in one folder. */
class GlobRoute implements Route {
  readonly #junctions: Junction[];
  readonly #where: Tracking | undefined;
  readonly #ends: (entry: Deno.DirEntry, dir: string) => boolean;

  constructor(junctions: Junction[], where: Tracking | undefined) {
    this.#junctions = junctions;
    this.#where = where;
    this.#ends = endingsOf(junctions);
  }

  list(dir: string): Listing {
    const needsAll = this.#junctions.some(({ wildcards }) => wildcards.length > 0);
    const listing = needsAll ? listFolder(dir) : { entries: [], unusable: [] };
    for (const name of new Set(this.#junctions.flatMap(({ names }) => [...names.keys()]))) {
      if (needsAll && !isStep(name)) continue;
      // Looking at a folder that is only passed through would need the permission to read all of it.
      const isPassage = !this.#junctions.some(({ names }) => names.get(name)?.ends);
      if (isPassage) listing.entries.push(folderNamed(name));
      else if (!isStep(name)) ifPresent(() => listing.entries.push(entryOf(name, disk().lstat(join(dir, name)))));
      else if (statusIfAny(unambiguous(join(dir, name)))?.isDirectory) listing.entries.push(folderNamed(name));
    }
    return listing;
  }

  shows(entry: Deno.DirEntry, dir: string): boolean {
    if (!this.#ends(entry, dir)) return false;
    if (!this.#where) return true;
    const { exclusions, position, seen } = this.#where;
    const target = isStep(entry.name) ? exclusions.after(position, entry, true) : undefined;
    if (target ? target.isExcluded : position.excludes(entry, dir) || position.isExcluded) return false;
    return !seen || seen.size < seen.add(target?.path ?? join(position.path, entry.name)).size;
  }

  into(entry: Deno.DirEntry): Route | undefined {
    return this.#inside(entry, isStep(entry.name));
  }

  byName(entry: Deno.DirEntry): Route | undefined {
    return this.#inside(entry, true);
  }

  #inside(entry: Deno.DirEntry, byName: boolean): Route | undefined {
    const junctions = inside(this.#junctions, entry.name, byName);
    if (junctions.length === 0) return undefined;
    if (!this.#where) return routeAt(junctions, undefined);
    const { exclusions, position } = this.#where;
    const isNamed = this.#junctions.some(({ names }) => names.has(entry.name));
    return routeAt(junctions, { ...this.#where, position: exclusions.after(position, entry, isNamed) });
  }
}

/** The route from some places, unless they lead to nothing. Only a `..` leads on from a folder that is left out. */
function routeAt(junctions: Junction[], where: Tracking | undefined): Route | undefined {
  const live = junctions.filter((junction) =>
    where?.position.excludesAll ? junction.climbs : junction.names.size > 0 || junction.wildcards.length > 0
  );
  return live.length === 0 ? undefined : new GlobRoute(live, where);
}

function parsed(texts: readonly string[]): Glob[] {
  return texts.flatMap(expandBraces).filter((text) => text !== "").map(parseGlob);
}

/** Whether two matches could be one path. They cannot if the globs all start alike, and have no later `.` or `..`. */
function mayRepeat(globs: readonly Glob[]): boolean {
  const starts = new Set<string>();
  for (const { top, segments } of globs) {
    const steps = segments.filter(({ name }) => isStep(name)).map(({ name }) => name);
    if (segments.slice(steps.length).some(({ name }) => isStep(name))) return true;
    starts.add(`${top} ${steps}`);
  }
  return starts.size > 1;
}

/** Walks to the matches of relative globs from `root`, and then to those of absolute ones. */
export function globWalk(
  root: Place,
  texts: { wanted: readonly string[]; excluded: readonly string[] },
  settings: WalkSettings & { dot: boolean },
): Cursor<string> {
  const [wanted, excluded] = [parsed(texts.wanted), parsed(texts.excluded)];
  try {
    if (root.given !== "" && !disk().stat(root.path).isDirectory) {
      throw new Deno.errors.NotADirectory("it is not a directory");
    }
  } catch (error) {
    throw blame(explain(error, `list ${root}`), settings.site);
  }
  const seen = mayRepeat(wanted) ? new Set<string>() : undefined;
  const exclusions = seen || excluded.length > 0
    ? new Exclusions(root.at(root.given || ".").absolute, excluded)
    : undefined;
  const walks = [...new Set(wanted.map(({ top }) => top))].sort().flatMap((top) => {
    const start = new Junction();
    for (const glob of wanted) if (glob.top === top) start.add(glob, settings.dot);
    const where = exclusions && { exclusions, seen, position: exclusions.at(top || exclusions.root) };
    const route = routeAt(arrivedAt([start]), where);
    return route ? [walk(top ? root.at(top) : root, route, settings, true)] : [];
  });
  return walks.length === 1 ? walks[0] : concatenate(walks);
}
