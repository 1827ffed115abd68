// Stands a few folders for any number of paths.

import { isBeneath, join } from "../path.ts";

/** A path, or a folder that stands for all the paths at and beneath it. */
export interface Group {
  readonly path: string;
  /** How many paths it stands for. */
  count: number;
  /** Whether it is one of the paths itself. */
  isGiven: boolean;
  readonly parts: Map<string, Group>;
}

function treeOf(paths: Iterable<string>): Group {
  const newGroup = (path: string): Group => ({ path, count: 0, isGiven: false, parts: new Map() });
  const root = newGroup("");
  for (const path of paths) {
    let group = root;
    for (const name of path === "/" ? [""] : path.split("/")) {
      const part = group.parts.get(name) ?? newGroup(name === "" ? "/" : join(group.path, name));
      group.parts.set(name, part);
      (group = part).count++;
    }
    group.isGiven = true;
  }
  return root;
}

/**
 * Covers absolute paths with groups, in sorted order. From the top down, a folder gives way to what is in it as long
 * as that leaves at most `most` groups. One that `staysOpen` always does, and then there may be more.
 */
export function foldPaths(paths: Iterable<string>, most: number, staysOpen: (folder: string) => boolean): Group[] {
  const queue = [...treeOf(paths).parts.values()];
  const groups: Group[] = [];
  let total = queue.length;
  for (const group of queue) {
    const added = group.parts.size - 1;
    if (group.isGiven || (added > 0 && total + added > most && !staysOpen(group.path))) groups.push(group);
    else {
      total += added;
      for (const part of group.parts.values()) queue.push(part);
    }
  }
  return groups.sort((a, b) => a.path < b.path ? -1 : 1);
}

/** An absolute path as seen from a folder, if it lies within that. */
export function relativeWithin(folder: string | undefined, path: string): string {
  if (path === folder) return ".";
  return folder !== undefined && isBeneath(path, folder) ? path.slice(join(folder, "").length) : path;
}
