// Lists a folder.

import { join } from "./path.ts";
import { disk } from "./present.ts";
import { statusIfAny } from "./status.ts";

/** Why an unusable name is one. */
export const BAD_NAME = "its name is not valid UTF-8, so Deno cannot open it";

/** The names of the drafts that this script is writing, which no listing shows. */
export const draftNames: Set<string> = new Set();

/** What a folder holds. */
export interface Listing {
  entries: Deno.DirEntry[];
  /** Names that are not UTF-8, as Deno spells them: with U+FFFD for each bad byte. */
  unusable: string[];
}

/** Lists a folder in one go, so that no handle stays open. The library's own unfinished files are left out. */
export function listFolder(dir: string): Listing {
  const listing: Listing = { entries: [], unusable: [] };
  let doubtful: Set<string> | undefined;
  for (const listed of disk().readDir(dir)) {
    const entry = plainEntry(listed);
    const { name } = entry;
    if (name.includes("\ufffd")) {
      // A name may really hold U+FFFD, but only one entry can have that name.
      const repeated = (doubtful ??= new Set()).has(name);
      doubtful.add(name);
      const status = repeated ? undefined : statusIfAny(join(dir, name), { follow: false });
      if (status) listing.entries.push(entryOf(name, status));
      else listing.unusable.push(name);
    } else if (draftNames.size === 0 || !draftNames.has(name)) listing.entries.push(entry);
  }
  return listing;
}

/**
 * Copies one of Deno's entries. To V8 each of those has a shape of its own, so that reading it with a dot misses every
 * cache, and takes ten times as long as this.
 */
function plainEntry(listed: Deno.DirEntry): Deno.DirEntry {
  const isFile = Reflect.get(listed, "isFile");
  return {
    name: Reflect.get(listed, "name"),
    isFile,
    isDirectory: !isFile && Reflect.get(listed, "isDirectory"),
    isSymlink: !isFile && Reflect.get(listed, "isSymlink"),
  };
}

/** The entry for a name with a known status. */
export function entryOf(name: string, { isFile, isDirectory, isSymlink }: Deno.FileInfo): Deno.DirEntry {
  return { name, isFile, isDirectory, isSymlink };
}
