// Follows a walk by the one absolute path that each folder has however a glob spells it, and matches the exclusions
// against that. A link counts as a name like any other, unless it leads to the root or above it.

import { isStep, join, parentOf, visibleRealPath } from "../../../disk/mod.ts";
import { folderNamed } from "../walker.ts";
import { arrivedAt, endingsOf, inside, Junction } from "./junction.ts";
import type { Glob, Segment } from "./syntax.ts";

/** A folder, and how far the exclusions have come there. */
export interface Position {
  path: string;
  /** The places in the exclusions that start from `/`, and in those that start with `**`. */
  anchored: Junction[];
  floating: Junction[];
  /** Whether the folder itself is left out, and whether all within it is. */
  isExcluded: boolean;
  excludesAll: boolean;
  excludes(entry: Deno.DirEntry, dir: string): boolean;
}

const namesIn = (path: string): string[] => path.split("/").filter((name) => name !== "");

/** A path without links, if the script may find that out. */
function real(path: string): string {
  return visibleRealPath(path) ?? path;
}

/** The exclusions of one call of `glob`. */
export class Exclusions {
  /** The folder that relative globs start from. */
  readonly root: string;
  readonly #anchored = new Junction();
  readonly #floating = new Junction();

  /** `root` is absolute. */
  constructor(root: string, globs: readonly Glob[]) {
    root = namesIn(root).reduce((dir, name) => isStep(name) ? stepped(dir, name) : join(dir, name), "/");
    this.root = real(root);
    for (const glob of globs) {
      const floats = !glob.top && glob.segments.find(({ name }) => name !== ".")?.source === "**";
      const segments = floats ? withoutSteps(glob.segments) : this.#fromTop(glob);
      (floats ? this.#floating : this.#anchored).add({ ...glob, segments }, true);
    }
  }

  /** The position of a folder, by its one absolute path. */
  at(path: string): Position {
    const top = positionOf("/", arrivedAt([this.#anchored]), arrivedAt([this.#floating]), !!this.#anchored.ends);
    return namesIn(path).reduce((position, name) => this.#below(position, name, true), top);
  }

  /** The position that an entry leads to. One that a glob names may be a link, though nobody has looked. */
  after(position: Position, { name, isSymlink }: Deno.DirEntry, isNamed: boolean): Position {
    const path = isSymlink || isNamed ? this.#pathAfter(position.path, name) : join(position.path, name);
    if (path === join(position.path, name)) return this.#below(position, name, isNamed);
    const isExcludedLink = !isStep(name) &&
      (position.excludesAll || position.excludes(folderNamed(name), position.path));
    return isExcludedLink ? this.#below(position, name, false) : this.at(path);
  }

  /** An exclusion that starts with `**` passes over the way to the root, as far as a glob spells that out. */
  #below(position: Position, name: string, isNamed: boolean): Position {
    const path = join(position.path, name);
    const isOnWay = isNamed && this.#leadsToRoot(path);
    const floating = isOnWay ? position.floating : inside(position.floating, name, false);
    const isExcluded = (isOnWay ? endingsOf(position.anchored) : position.excludes)(folderNamed(name), position.path);
    const isAllExcluded = isOnWay ? position.isExcluded : position.excludesAll;
    return positionOf(path, inside(position.anchored, name, false), floating, isAllExcluded || isExcluded);
  }

  #leadsToRoot(path: string): boolean {
    return join(this.root, "").startsWith(join(path, ""));
  }

  #pathAfter(dir: string, name: string): string {
    if (isStep(name)) return stepped(dir, name);
    const target = real(join(dir, name));
    return this.#leadsToRoot(target) ? target : join(dir, name);
  }

  /** Spells an exclusion from `/`. Its last name is never resolved, since it is the link that is meant. */
  #fromTop({ top, segments }: Glob): Segment[] {
    let dir = top || this.root;
    let at = 0;
    for (; segments[at]?.name !== undefined && (at < segments.length - 1 || isStep(segments[at].name)); at++) {
      dir = this.#pathAfter(dir, segments[at].name!);
    }
    return withoutSteps([...namesIn(dir).map((name) => ({ source: "", pieces: [], name })), ...segments.slice(at)]);
  }
}

function stepped(dir: string, step: string): string {
  return step === "." ? dir : parentOf(real(dir));
}

function withoutSteps(segments: readonly Segment[]): Segment[] {
  const kept: Segment[] = [];
  for (const segment of segments) {
    if (!isStep(segment.name)) kept.push(segment);
    else if (segment.name === ".." && kept.at(-1)?.source !== "**") kept.pop();
  }
  return kept;
}

function positionOf(path: string, anchored: Junction[], floating: Junction[], isExcluded: boolean): Position {
  const all = [...anchored, ...floating];
  const takesAll = all.some(({ deep }) => deep?.ends === "anything");
  return { path, anchored, floating, isExcluded, excludesAll: isExcluded || takesAll, excludes: endingsOf(all) };
}
