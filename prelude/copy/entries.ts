// The steps on one entry of a destination that every copy of a tree takes.

import { disk, parentOf, statusIfAny, visibleStatus } from "../../disk/mod.ts";
import { tried } from "../../host/mod.ts";
import type { Transfer } from "./checks.ts";

/** Copies a regular file or a link to a path that holds nothing. */
export async function copyEntry(from: string, to: string, status: Deno.FileInfo): Promise<void> {
  if (status.isSymlink) disk().symlink(disk().readLink(from), to);
  else await disk().copyFile(from, to, status);
}

/** Runs work in a folder of the destination, which may be read-only before and after. */
export async function unlocked(
  path: string,
  status: Deno.FileInfo | undefined,
  work: () => Promise<void>,
): Promise<void> {
  const mode = status?.mode && !(status.mode & 0o200) ? status.mode & 0o7777 : undefined;
  if (mode !== undefined) tried(() => disk().chmod(path, mode | 0o700));
  try {
    await work();
  } finally {
    if (mode !== undefined) tried(() => disk().chmod(path, mode));
  }
}

/** Makes the missing folders above the destination. */
export function makeParents({ to }: Transfer): void {
  const parent = parentOf(to);
  if (!visibleStatus(parent) && disk().may("write", parent) && !statusIfAny(to, { follow: false })) {
    disk().mkdir(parent, { recursive: true });
  }
}
