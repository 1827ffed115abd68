// Reads one folder.

import { ifPresent } from "../../host/errors.ts";
import { join } from "../../host/path.ts";
import { isDraftName } from "../../temp/create.ts";

/** Why an unusable name is one. */
export const BAD_NAME = "its name is not valid UTF-8, so Deno cannot open it";

/** What a folder holds. */
export interface Listing {
  entries: Deno.DirEntry[];
  /** Names that are not UTF-8, as Deno spells them: with U+FFFD for each bad byte. */
  unusable: string[];
}

/** Lists a folder in one go, so that no handle stays open. The library's own unfinished files are left out. */
export function listFolder(dir: string): Listing {
  const listing: Listing = { entries: [], unusable: [] };
  let suspects: Set<string> | undefined;
  for (const entry of Deno.readDirSync(dir)) {
    const { name } = entry;
    if (name.includes("\ufffd")) {
      // A name may really hold U+FFFD, but only one entry can have that name.
      const repeated = (suspects ??= new Set()).has(name);
      suspects.add(name);
      const status = repeated ? undefined : ifPresent(() => Deno.lstatSync(join(dir, name)));
      if (status) listing.entries.push(entryOf(name, status));
      else listing.unusable.push(name);
    } else if (!isDraftName(name)) listing.entries.push(entry);
  }
  return listing;
}

/** The entry for a name with a known status. */
export function entryOf(name: string, { isFile, isDirectory, isSymlink }: Deno.FileInfo): Deno.DirEntry {
  return { name, isFile, isDirectory, isSymlink };
}

/** The entry for a name that is taken for a folder's. */
export function folderNamed(name: string): Deno.DirEntry {
  return { name, isFile: false, isDirectory: true, isSymlink: false };
}

/** Whether a name stands for the folder itself or for its parent. */
export function isStep(name: string | undefined): boolean {
  return name === "." || name === "..";
}
