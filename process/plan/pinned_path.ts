// Paths that are fixed at the moment of a call, so that a `cd` while the command runs does not move them.

import { disk, isAbsolute, join, nameOf, parentOf, type Place, shownPath } from "../../disk/mod.ts";
import { noteNeed, onWindows, tried, world } from "../../host/mod.ts";
import type { FileRoute } from "../command/settings.ts";

/** A path as it stood at one moment. */
export interface PinnedPath {
  /** Absolute, unless the script's working directory is gone. */
  path: string;
  /** For a message. */
  name: string;
  /** For a dry run's line. */
  word: string;
}

/** A file that an output goes to. */
export interface PinnedFile extends PinnedPath, FileRoute {
  /** The same for two spellings of one file. */
  key: string;
}

/** The script's working directory, unless it is gone. */
export function presentFolder(): string | undefined {
  try {
    return world().cwd();
  } catch {
    return undefined;
  }
}

/** An absolute path without `.` or `..`. With `follow` it is free of links too, as far as the script may read them. */
export function canonical(path: string, follow: boolean): string {
  if (onWindows || !isAbsolute(path)) return path;
  const spelled = path;
  if (follow && disk().may("read", path) && !tried(() => path = disk().forPeeking().realPath(path))) {
    const parent = parentOf(path);
    if (disk().may("read", parent)) tried(() => path = join(disk().forPeeking().realPath(parent), nameOf(path)));
  }
  // The real run must be able to follow the same links.
  if (path !== spelled) { for (const seen of [spelled, parentOf(spelled)]) noteNeed("read", seen); }
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

/** Fixes a place where it is now. */
export function pinPath(place: Place): PinnedPath {
  let path = "";
  if (!tried(() => path = place.absolute)) path = place.path;
  return { path, name: `${place}`, word: shownPath(place) };
}

/** Pins the file of a route. */
export function pinFile(route: FileRoute): PinnedFile {
  const pinned = pinPath(route.place);
  return { ...route, ...pinned, key: canonical(pinned.path, true) };
}

/** An absolute path, from a folder if it lies within that. */
export function seenFrom(folder: string | undefined, path: string): string {
  return folder !== undefined && path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : path;
}
