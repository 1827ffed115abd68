// Follows a symbolic link one step at a time.

import { ifPresent, isGranted, tried } from "../host/mod.ts";
import { absolute, isAbsolute, join, nameOf, parentOf } from "./path.ts";
import { unambiguous } from "./place.ts";

const MOST_LINKS = 40;
/** Paths that stand for a stream, whatever it is connected to. */
const STREAM_PATH = /^\/dev\/(null|zero|full|tty|std(in|out|err)|fd\/\d+)$|^\/proc\/[^/]+\/(task\/\d+\/)?fd\/\d+$/;

/** An entry on the way. It has no status if it is missing, or is a stream. */
export interface Hop {
  path: string;
  status?: Deno.FileInfo;
  isStream?: true;
}

function realFolderOf(path: string): string {
  return Deno.realPathSync(absolute(parentOf(path)));
}

/** The path that a link with this text at `link` would lead to. */
export function linkTarget(link: string, text: string): string {
  if (isAbsolute(text)) return unambiguous(text);
  return unambiguous(join(text.includes("..") ? realFolderOf(link) : parentOf(link), text));
}

function isVisible(path: string): boolean {
  return isGranted({ name: "read", path });
}

/**
 * The entries from `path` to the one that a write would reach. What lies behind a stream is not among them. With
 * `mayStop`, they end where the script may not look, and no permission is asked for.
 */
export function* hopsFrom(path: string, { mayStop }: { mayStop: boolean }): Generator<Hop> {
  for (let links = 0; links <= MOST_LINKS; links++) {
    if (STREAM_PATH.test(path)) return yield { path, isStream: true };
    if (mayStop && !isVisible(path)) return;
    const status = ifPresent(() => Deno.lstatSync(path));
    if (!status?.isSymlink) return yield { path, status };
    let real = path;
    if (isVisible(parentOf(path))) tried(() => real = join(realFolderOf(path), nameOf(path)));
    if (STREAM_PATH.test(real)) return yield { path: real, isStream: true };
    yield { path, status };
    const text = Deno.readLinkSync(path);
    if (mayStop && text.includes("..") && !isVisible(parentOf(path))) return;
    path = linkTarget(path, text);
  }
  throw new Deno.errors.FilesystemLoop("Too many levels of symbolic links");
}

/** The entry that a write to `path` would reach. */
export function lastHop(path: string): Hop {
  return [...hopsFrom(path, { mayStop: false })].at(-1)!;
}

/** The last entry on the way from a path that the script may look at. It never prompts or throws. */
export function visibleEnd(path: string): Hop | undefined {
  let end: Hop | undefined;
  tried(() => end = [...hopsFrom(path, { mayStop: true })].at(-1));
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
