// The rarer parts of removing a tree: doubtful spellings, finding what stood in the way, and keeping the top folder.

import {
  BAD_NAME,
  disk,
  isBeneath,
  isSeparator,
  join,
  listFolder,
  nameOf,
  parentOf,
  pathOf,
  peek,
  type Place,
  statusIfAny,
  visibleRealPath,
} from "../../disk/mod.ts";
import { causeOf, codeOf, isMissing, quote, tried } from "../../host/mod.ts";
import { beside } from "../../io/write/beside.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";
import { randomName } from "../../temp/create.ts";

function leadsToFile(path: string): boolean {
  if (disk().may("read", path)) return statusIfAny(path)?.isDirectory === false;
  // A script that may only write can still learn why a name beneath the path does not exist.
  try {
    disk().remove(join(path, randomName()));
  } catch (error) {
    return codeOf(error) === "ENOTDIR";
  }
  return false;
}

/** Whether the system takes `spelled` for `path`, found out without reading, through a file beside the one of them. */
function isSamePlace(spelled: string, path: string): boolean {
  using marker = beside(path, (name) => ({ file: disk().open(name, { write: true, createNew: true }) }));
  return tried(() => disk().remove(join(parentOf(spelled), nameOf(marker.path))));
}

/** Throws if removing `path` would remove something that the place, as it was written, does not name. */
export function checkSpelling({ given, folder }: Place, path: string): void {
  const spelled = join(folder ?? "", given);
  // Only for a script that may write everywhere does Deno leave the `..` of a removal to the system.
  const isGuess = given.includes("/../") && disk().may("write") && !disk().may("read");
  if (isGuess && !isSamePlace(spelled, path)) {
    throw new Error('its ".." follows a link or a missing folder, and finding where that leads needs --allow-read');
  }
  if (isSeparator(given.at(-1)) && leadsToFile(path)) {
    throw new Deno.errors.NotADirectory("it is not a directory: drop the final slash");
  }
}

/** The names down to where a removal stopped. It goes in the order of the listing, so that is the first that is left. */
function trailToObstacle(path: string): string[] {
  const trail: string[] = [];
  peek(path, (disk) => {
    while (disk.lstat(path).isDirectory) {
      const [first] = [...disk.readDir(path)];
      if (!first) return;
      trail.push(first.name);
      path = join(path, first.name);
    }
  });
  return trail;
}

function restatedAt(error: Error, where: string): Error {
  const restated = new (error.constructor as ErrorConstructor)(`at ${quote(where)}: ${causeOf(error)}`);
  return Object.assign(restated, { code: codeOf(error) });
}

/** Makes the system's error from removing the tree `path`, which was written as `given`, name the entry at fault. */
export function withObstacle(error: unknown, given: string, path: string): unknown {
  const trail = codeOf(error) === undefined ? [] : trailToObstacle(path);
  return trail.length === 0 ? error : restatedAt(error as Error, trail.reduce(join, given));
}

/** Whether the main module lies beneath a folder, by either's spelling or by where its links lead. */
function holdsScript(folder: string): boolean {
  if (!Deno.mainModule.startsWith("file:")) return false;
  const script = pathOf("emptyDir", new URL(Deno.mainModule));
  const spellings = (path: string): string[] => [path, visibleRealPath(path) ?? path];
  // Code from stdin or `deno eval` has a made-up path in the working directory.
  if (peek(script, () => statusIfAny(script) === undefined)) return false;
  return spellings(folder).some((top) => spellings(script).some((path) => isBeneath(path, top)));
}

/** Does the work of `emptyDir`. */
export async function makeEmpty(given: string, path: string): Promise<void> {
  const status = statusIfAny(path, { follow: false });
  if (!status) return disk().mkdir(path, { recursive: true });
  if (status.isSymlink) throw new Deno.errors.NotADirectory("it is a link: name the folder that it leads to");
  if (!status.isDirectory) throw new Deno.errors.NotADirectory("it is not a directory");
  if (holdsScript(path)) throw new Error("it holds the running script: name a folder beneath it");
  const { entries, unusable } = listFolder(path);
  for (const { name, isDirectory } of entries) {
    if (sliceIsOver()) await turn();
    const entry = join(path, name);
    try {
      if (isDirectory) await disk().removeTree(entry);
      else disk().remove(entry);
    } catch (error) {
      if (!isMissing(error)) throw restatedAt(error as Error, [name, ...trailToObstacle(entry)].reduce(join, given));
    }
  }
  if (unusable.length > 0) throw new Error(`at ${quote(join(given, unusable[0]))}: ${BAD_NAME}; rmtree can remove it`);
}
