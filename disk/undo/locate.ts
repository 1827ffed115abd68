// Spells the paths of a transaction so that they keep their meaning: absolute, and with no link on the way, which the
// change itself might move or remove.

import { causeOf, ifPresent } from "../../host/mod.ts";
import { lastHop, visibleRealPath } from "../links.ts";
import { absolute, isBeneath, isStep, join, nameOf, parentOf, trimEnd } from "../path.ts";
import { disk } from "../present.ts";

/** The entry that a path names, which may be a link or be missing. */
export function entryAt(path: string): string {
  const whole = trimEnd(absolute(path));
  const name = nameOf(whole);
  const real = isStep(name) ? visibleRealPath(whole) : withRealFolder(parentOf(whole), name);
  if (real === undefined || real === whole) return whole;
  // A flag that names a link does not cover the real name.
  const peeking = disk().forPeeking();
  return peeking.may("read", real) && peeking.may("write", real) ? real : whole;
}

function withRealFolder(folder: string, name: string): string | undefined {
  const real = visibleRealPath(folder);
  return real && join(real, name);
}

/** The entry that a write to a path reaches. There is none for a stream, such as /dev/stdout, or a cycle of links. */
export function endAt(path: string): string | undefined {
  try {
    const end = explainingRefusal(() => lastHop(trimEnd(absolute(path))));
    return end.isStream ? undefined : entryAt(end.path);
  } catch (error) {
    if (!(error instanceof Deno.errors.FilesystemLoop)) throw error;
  }
}

/** The status of an entry, if it is there. */
export function statusAt(entry: string): Deno.FileInfo | undefined {
  return explainingRefusal(() => ifPresent(() => disk().lstat(entry)));
}

/** Without a transaction the change may need no permission to read, so the error says why it does now. */
function explainingRefusal<T>(look: () => T): T {
  try {
    return look();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
    throw new Deno.errors.NotCapable(`a transaction must see what is there before it changes: ${causeOf(error)}`);
  }
}

/** Whether a path is a given one, or lies beneath that. */
export function isWithin(path: string, top: string): boolean {
  return path === top || isBeneath(path, top);
}
