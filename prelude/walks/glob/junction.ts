// Joins globs into a tree of their segments, so that a walk can tell at each folder what may still match.

import { isStep, join, visibleStatus } from "../../../disk/mod.ts";
import { nameMatcher } from "./name_matcher.ts";
import type { Glob, Segment } from "./syntax.ts";

/** A place between two segments, which any number of globs share. */
export class Junction {
  /** Where each name that is spelled out leads. */
  readonly names: Map<string, Junction> = new Map();
  /** Where the wildcards lead. */
  readonly wildcards: { matches(name: string): boolean; next: Junction }[] = [];
  /** The place after a `**` that follows here. Since that may stand for no folder, a walk is at both. */
  deep?: Junction;
  /** What a glob that ends here wants. */
  ends?: "anything" | "folders";
  /** Whether a `..` lies ahead. */
  climbs = false;
  #bySource?: Map<string, Junction>;

  /** Adds a glob that starts here. With `dot`, its wildcards match hidden names. */
  add({ segments, foldersOnly }: Glob, dot: boolean): void {
    const lastClimb = segments.findLastIndex(({ name }) => name === "..");
    const last = segments.reduce<Junction>((junction, segment, i) => {
      junction.climbs ||= i <= lastClimb;
      return segment.source === "**" && segments[i - 1]?.source === "**" ? junction : junction.#after(segment, dot);
    }, this);
    last.ends = foldersOnly ? last.ends ?? "folders" : "anything";
  }

  #after({ source, pieces, name }: Segment, dot: boolean): Junction {
    const known = name === undefined ? this.#bySource ??= new Map() : this.names;
    let next = known.get(name ?? source);
    if (next) return next;
    known.set(name ?? source, next = new Junction());
    if (source === "**") this.deep = next;
    if (name === undefined) (source === "**" ? next : this).wildcards.push({ matches: nameMatcher(pieces, dot), next });
    return next;
  }
}

/** The places at which a walk stands when it has come to these. */
export function arrivedAt(junctions: readonly Junction[]): Junction[] {
  return [...new Set(junctions.flatMap((junction) => junction.deep ? [junction, junction.deep] : junction))];
}

/** The places within a folder of some name. `byName` leaves out those that only a wildcard leads to. */
export function inside(junctions: readonly Junction[], name: string, byName: boolean): Junction[] {
  const reached: Junction[] = [];
  for (const { names, wildcards } of junctions) {
    if (names.has(name)) reached.push(names.get(name)!);
    if (!byName) { for (const { matches, next } of wildcards) if (matches(name)) reached.push(next); }
  }
  return arrivedAt(reached);
}

/** Makes the test for whether a glob ends with an entry of the folder `dir`. */
export function endingsOf(junctions: readonly Junction[]): (entry: Deno.DirEntry, dir: string) => boolean {
  const named = junctions.filter(({ names }) => names.size > 0);
  const wild = junctions.flatMap(({ wildcards }) => wildcards.filter(({ next }) => next.ends));
  return (entry, dir) => {
    const { name } = entry;
    for (let i = 0; i < named.length; i++) if (takes(named[i].names.get(name), entry, dir)) return true;
    for (let i = 0; i < wild.length; i++) {
      if (wild[i].matches(name) && !isStep(name) && takes(wild[i].next, entry, dir)) return true;
    }
    return false;
  };
}

function takes(junction: Junction | undefined, entry: Deno.DirEntry, dir: string): boolean {
  if (junction?.ends !== "folders") return junction?.ends === "anything";
  if (!entry.isSymlink) return entry.isDirectory;
  // A link that cannot be followed is not known to lead to a folder, and is no reason to end the walk.
  return visibleStatus(join(dir, entry.name))?.isDirectory === true;
}
