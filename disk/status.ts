// Looks at a path that may be missing, or that the script may not be allowed to read.

import { codeOf, isMissing } from "../host/mod.ts";
import type { DiskReader } from "./disk.ts";
import { isSeparator } from "./path.ts";
import { disk, onDisk } from "./present.ts";

/** The status of what a path leads to, or without `follow` of the entry itself. `undefined` if there is none. */
export function statusIfAny(path: string, { follow = true }: { follow?: boolean } = {}): Deno.FileInfo | undefined {
  try {
    if (!follow) return disk().lstat(path);
    const status = disk().stat(path);
    // Under narrow permissions Deno drops a final slash, which only a directory may have.
    return status.isDirectory || !isSeparator(path.at(-1)) ? status : undefined;
  } catch (error) {
    if (!isMissing(error) && !(follow && codeOf(error) === "ELOOP")) throw error;
  }
}

/**
 * Takes a look that the caller can do without. It gives `undefined` if the script may not read the path, or if `look`
 * fails, and so it never prompts or throws.
 */
export function peek<T>(path: string, look: (disk: DiskReader) => T): T | undefined {
  try {
    const peeking = disk().forPeeking();
    return peeking.may("read", path) ? onDisk(peeking, () => look(peeking)) : undefined;
  } catch {
    return undefined;
  }
}

/** A `peek` at the status of what a path leads to. */
export function visibleStatus(path: string): Deno.FileInfo | undefined {
  return peek(path, (disk) => disk.stat(path));
}

/** Whether an error concerns one entry alone, so that a walk may pass over it. A lack of descriptors does not. */
export function isAboutEntry(error: unknown): boolean {
  return isMissing(error) || error instanceof Deno.errors.PermissionDenied || error instanceof Deno.errors.NotCapable ||
    ["ELOOP", "ENAMETOOLONG", "EISDIR"].includes(codeOf(error)!);
}

/**
 * The status of a file that was opened at a path. Deno tells that of an open file only to a script that may read its
 * real path, which a flag that names a link does not cover. Such a script gets the status of the path instead.
 */
export function statusOfOpen(file: Deno.FsFile, path: string): Deno.FileInfo {
  const mayAsk = disk().may("read") || disk().may("read", peek(path, (disk) => disk.realPath(path)) ?? path);
  return mayAsk ? file.statSync() : disk().stat(path);
}
