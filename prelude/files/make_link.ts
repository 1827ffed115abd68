// Makes a symbolic link where something may be in the way, or in a dry run.

import {
  gate,
  hopsFrom,
  isSameEntry,
  isSeparator,
  linkTarget,
  type Place,
  report,
  trimEnd,
  visibleStatus,
  type Word,
} from "../../disk/mod.ts";
import { ifPresent, isDry, isGranted, tried } from "../../host/mod.ts";
import { beside } from "../../io/draft.ts";
import { changePath } from "./change.ts";

/** Whether `path` is the entry `entry`, whose own status is given, or is a chain of links that passes through it. */
export function leadsThrough(path: string, entry: string, status: Deno.FileInfo): boolean {
  let found = false;
  tried(() => found = isSameEntry(path, Deno.statSync(path), entry, status));
  tried(() => {
    for (const hop of hopsFrom(path, { mayStop: true })) {
      found ||= hop.status !== undefined && isSameEntry(hop.path, hop.status, entry, status);
    }
  });
  return found;
}

/** For a dry run's line: `-T` if a folder is at the place, or else `ln`, `cp` and `mv` would work inside that. */
export function notInside({ path }: Place): string[] {
  return visibleStatus(path)?.isDirectory ? ["-T"] : [];
}

/** The command that makes a link. */
export function linkCommand(text: string, place: Place, force: boolean): Word[] {
  return ["ln", ...force ? ["-sfn"] : ["-s", ...notInside(place)], ...text.startsWith("-") ? ["--"] : [], text, place];
}

/** Whether this is a dry run that Deno lets make no link, not even in a temporary. */
export function mustSkipLinks(): boolean {
  return isDry() && !(isGranted({ name: "read" }) && isGranted({ name: "write" }));
}

function replaceWithLink(text: string, path: string): void {
  const old = ifPresent(() => Deno.lstatSync(trimEnd(path)));
  if (old?.isDirectory) throw new Deno.errors.IsADirectory("it is a directory, which a link never replaces");
  if (!old || isSeparator(path.at(-1))) return gate.symlinkSync(text, path);
  if (leadsThrough(linkTarget(path, text), path, old)) {
    throw new Error("they are the same file, so the link would lead to itself");
  }
  using draft = beside(path, (name) => (gate.symlinkSync(text, name), {}));
  gate.renameSync(draft.path, path);
}

/** Does the work of `symlink`. `path` is where the place was at the call. */
export async function makeLink(text: string, place: Place, path: string, verb: string, force: boolean): Promise<void> {
  const command = isDry() ? linkCommand(text, place, force) : [];
  if (mustSkipLinks() && place.given !== "") return report(command);
  await changePath(place, verb, "entry", command, () => (force ? replaceWithLink : gate.symlinkSync)(text, path));
}
