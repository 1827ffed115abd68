// Leads a walk to the matches of some globs.

import { join, type Place, unambiguous } from "../../../disk/mod.ts";
import { blame, explain, ifPresent, onDemand } from "../../../host/mod.ts";
import { concatenate, type Cursor } from "../../../shell/mod.ts";
import { statusIfAny } from "../../files/status.ts";
import {
  entryOf,
  folderNamed,
  isStep,
  listFolder,
  type Listing,
  type Route,
  walk,
  type WalkSettings,
} from "../walker.ts";
import type { Exclusions, Spot } from "./exclusions.ts";
import { arrivedAt, endingsOf, inside, Junction } from "./junction.ts";
import { type Glob, parseGlob } from "./syntax.ts";

const braces = onDemand(() => import("./braces.ts"));
const excluding = onDemand(() => import("./exclusions.ts"));

/** What a walk needs if it has exclusions, or may come to one path by two spellings. */
interface Whereabouts {
  exclusions: Exclusions;
  spot: Spot;
  /** The paths that have been given, if one could come again. */
  seen: Set<string> | undefined;
}

/** The places that the globs have reached in one folder. */
class GlobRoute implements Route {
  readonly #junctions: Junction[];
  readonly #where: Whereabouts | undefined;
  readonly #ends: (entry: Deno.DirEntry, dir: string) => boolean;

  constructor(junctions: Junction[], where: Whereabouts | undefined) {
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
      else if (!isStep(name)) ifPresent(() => listing.entries.push(entryOf(name, Deno.lstatSync(join(dir, name)))));
      else if (statusIfAny(unambiguous(join(dir, name)))?.isDirectory) listing.entries.push(folderNamed(name));
    }
    return listing;
  }

  shows(entry: Deno.DirEntry, dir: string): boolean {
    if (!this.#ends(entry, dir)) return false;
    if (!this.#where) return true;
    const { exclusions, spot, seen } = this.#where;
    const target = isStep(entry.name) ? exclusions.after(spot, entry, true) : undefined;
    if (target ? target.isOut : spot.excludes(entry, dir) || spot.isOut) return false;
    return !seen || seen.size < seen.add(target?.path ?? join(spot.path, entry.name)).size;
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
    const { exclusions, spot } = this.#where;
    const isNamed = this.#junctions.some(({ names }) => names.has(entry.name));
    return routeAt(junctions, { ...this.#where, spot: exclusions.after(spot, entry, isNamed) });
  }
}

/** The route from some places, unless they lead to nothing. Only a `..` leads on from a folder that is left out. */
function routeAt(junctions: Junction[], where: Whereabouts | undefined): Route | undefined {
  const live = junctions.filter((junction) =>
    where?.spot.isShut ? junction.climbs : junction.names.size > 0 || junction.wildcards.length > 0
  );
  return live.length === 0 ? undefined : new GlobRoute(live, where);
}

async function parsed(texts: readonly string[]): Promise<Glob[]> {
  const expanded = texts.some((text) => text.includes("{")) ? texts.flatMap((await braces()).expandBraces) : texts;
  return expanded.filter((text) => text !== "").map(parseGlob);
}

/** Whether two matches could be one path. They cannot if the globs all start alike, and have no later `.` or `..`. */
function mayRepeat(globs: readonly Glob[]): boolean {
  const starts = new Set<string>();
  for (const { isAbsolute, segments } of globs) {
    const steps = segments.filter(({ name }) => isStep(name)).map(({ name }) => name);
    if (segments.slice(steps.length).some(({ name }) => isStep(name))) return true;
    starts.add(`${isAbsolute} ${steps}`);
  }
  return starts.size > 1;
}

/** Walks to the matches of relative globs from `root`, and then to those of absolute ones. */
export async function globWalk(
  root: Place,
  texts: { wanted: readonly string[]; excluded: readonly string[] },
  settings: WalkSettings & { dot: boolean },
): Promise<Cursor<string>> {
  const [wanted, excluded] = [await parsed(texts.wanted), await parsed(texts.excluded)];
  try {
    if (root.given !== "" && !Deno.statSync(root.path).isDirectory) {
      throw new Deno.errors.NotADirectory("it is not a directory");
    }
  } catch (error) {
    throw blame(explain(error, `list ${root}`), settings.site);
  }
  const seen = mayRepeat(wanted) ? new Set<string>() : undefined;
  const exclusions = seen || excluded.length > 0
    ? new (await excluding()).Exclusions(root.at(root.given || ".").absolute, excluded)
    : undefined;
  const walks = [false, true].flatMap((isAbsolute) => {
    const start = new Junction();
    for (const glob of wanted) if (glob.isAbsolute === isAbsolute) start.add(glob, settings.dot);
    const where = exclusions && { exclusions, seen, spot: exclusions.at(isAbsolute ? "/" : exclusions.root) };
    const route = routeAt(arrivedAt([start]), where);
    return route ? [walk(isAbsolute ? root.at("/") : root, route, settings, true)] : [];
  });
  return walks.length === 1 ? walks[0] : concatenate(walks);
}
