// Follows symbolic links as the system would, as far as the script may look.

import { isAllGranted, isDry, noteNeed, onWindows, tried } from "../host/mod.ts";
import { isSameEntry } from "./identity.ts";
import { absolute, isAbsolute, join, nameOf, parentOf } from "./path.ts";
import { disk } from "./present.ts";
import { peek, statusIfAny, visibleStatus } from "./status.ts";

/** How many links Linux follows in one path. */
export const MOST_LINKS = 40;
/** Paths that stand for a stream, whatever it is connected to. */
const STREAM_PATH = /^\/dev\/(null|zero|full|tty|std(in|out|err)|fd\/\d+)$|^\/proc\/[^/]+\/(task\/\d+\/)?fd\/\d+$/;
/** A `..` that comes after a name, which might be that of a link. */
const STEP_BACK = /(^|\/)(?!\.\.?\/)[^/]+\/(\.?\/)*\.\.(\/|$)/;

/** The path without links, if it exists and the script may find that out. */
export function visibleRealPath(path: string): string | undefined {
  return peek(path, (disk) => disk.realPath(absolute(path)));
}

/** The folder above `path`, as the system finds it. If the script may not look, or nothing is there, as it is spelled. */
export function above(path: string): string {
  if (path === "" || nameOf(path) === "..") return join(path, "..");
  const isLink = peek(path, (disk) => disk.lstat(path).isSymlink);
  // A real run that could not see this link would take another folder.
  if (isLink) noteNeed("read", path);
  const real = isLink && visibleRealPath(path) || path;
  return real.includes("/") ? parentOf(real) : "";
}

/** Spells a path without any `..` after a name. */
export function withoutStepsBack(path: string): string {
  if (onWindows) return path;
  let result = isAbsolute(path) ? "/" : "";
  for (const name of path.split("/")) {
    if (name === "..") result = above(result);
    else if (name !== "" && name !== ".") result = join(result, name);
  }
  return /\/\.{0,2}$/.test(path) ? join(result || ".", "") : result;
}

/**
 * Spells a path so that every call of Deno's takes it for the file that other programs would. Short of `--allow-all`,
 * most of them take `link/..` for `.`, while `remove` may not.
 */
export function unambiguous(path: string): string {
  return path.includes("..") && STEP_BACK.test(path) && !isAllGranted() ? withoutStepsBack(path) : path;
}

/** The path that a link with this text at `link` would lead to. */
export function linkTarget(link: string, text: string): string {
  if (isAbsolute(text)) return unambiguous(text);
  const folder = parentOf(link);
  return unambiguous(join(text.includes("..") ? disk().realPath(absolute(folder)) : folder, text));
}

/** An entry on the way from a link to its end. It has no status if it is missing, or is a stream. */
export interface Hop {
  path: string;
  status?: Deno.FileInfo;
  isStream?: true;
}

/** The entries from `path` to the one that a write would reach, as far as `mayLook` allows, and no further than a stream. */
function* hopsFrom(path: string, mayLook: (path: string) => boolean): Generator<Hop> {
  for (let links = 0; links <= MOST_LINKS; links++) {
    if (STREAM_PATH.test(path)) return yield { path, isStream: true };
    if (!mayLook(path)) return;
    const status = statusIfAny(path, { follow: false });
    if (!status?.isSymlink) return yield { path, status };
    const real = join(visibleRealPath(parentOf(path)) ?? parentOf(path), nameOf(path));
    if (STREAM_PATH.test(real)) return yield { path: real, isStream: true };
    yield { path, status };
    const text = disk().readLink(path);
    if (text.includes("..") && !mayLook(parentOf(path))) return;
    path = linkTarget(path, text);
  }
  throw new Deno.errors.FilesystemLoop("Too many levels of symbolic links");
}

function isVisible(path: string): boolean {
  return disk().may("read", path);
}

/** The entry that a write to `path` would reach. */
export function lastHop(path: string): Hop {
  return [...hopsFrom(path, () => true)].at(-1)!;
}

/** The last entry on the way from a path that the script may look at. It never prompts or throws. */
export function visibleEnd(path: string): Hop | undefined {
  if (STREAM_PATH.test(path)) return { path, isStream: true };
  const end = peek(path, () => [...hopsFrom(path, isVisible)].at(-1));
  // The real run must find such an end too, since Deno would not follow the links to it. So this look is no peek.
  if (end && !end.status && end.path !== path && isDry()) tried(() => [...hopsFrom(path, isVisible)]);
  return end;
}

/** The missing file that a link leads to. Short of `--allow-all`, Deno creates no file through a link. */
export function danglingEnd(path: string): string | undefined {
  const end = visibleEnd(path);
  return end && !end.status && !end.isStream && end.path !== path ? end.path : undefined;
}

/** The stream that a path stands for, or leads to as far as the script may look. */
export function streamAt(path: string): string | undefined {
  const end = visibleEnd(path);
  return end?.isStream && end.path;
}

/** Whether `path` is the entry `entry`, whose own status is given, or is a chain of links that passes through it. */
export function leadsThrough(path: string, entry: string, status: Deno.FileInfo): boolean {
  const isEntry = (hop: Hop): boolean => hop.status !== undefined && isSameEntry(hop.path, hop.status, entry, status);
  return isEntry({ path, status: visibleStatus(path) }) ||
    peek(path, () => hopsFrom(path, isVisible).some(isEntry)) === true;
}
