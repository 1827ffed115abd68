// The little that the library does with paths. It never normalises one, because `link/..` is not the same as `.`.

import { onWindows, world } from "../host/mod.ts";
import { describe, refuse } from "../shell/mod.ts";

/** A path, as a string or a `file:` URL. */
export type PathLike = string | URL;

/** Checks the text of a path that was passed to `who`. One that names a file to use goes through `placeOf`. */
export function pathOf(who: string, path: PathLike): string {
  if (path instanceof URL) return pathOf(who, fromUrl(who, path));
  if (typeof path !== "string") {
    const advice = typeof Object(path).path === "string" ? "pass its .path" : undefined;
    refuse(who, "a path (a string or a file: URL)", path, advice);
  }
  // Deno would replace a lone surrogate with U+FFFD, and so use a different file.
  if (path.includes("\0") || !path.isWellFormed()) {
    throw new TypeError(`${who} cannot use the path ${describe(path)}: it holds a NUL or bytes that are not UTF-8`);
  }
  return path;
}

function fromUrl(who: string, url: URL): string {
  if (url.protocol !== "file:" || (url.host !== "" && !onWindows)) refuse(who, "a local file: URL", url.href);
  const path = decodeURIComponent(url.pathname.replace(/%(?![0-9a-f]{2})/gi, "%25"));
  if (!onWindows) return path;
  return (url.host ? `//${url.host}${path}` : path.replace(/^\/(?=[a-z]:)/i, "")).replaceAll("/", "\\");
}

/** Whether a character separates the names in a path. */
export function isSeparator(char: string | undefined): boolean {
  return char === "/" || (onWindows && char === "\\");
}

/** Whether a text is a path of several names, and not a bare name. */
export function hasSeparator(text: string): boolean {
  return [...text].some(isSeparator);
}

/** Whether a path means the same in every working directory. */
export function isAbsolute(path: string): boolean {
  return isSeparator(path[0]) || (onWindows && /^[a-z]:[/\\]/i.test(path));
}

/** The path of the entry `name` in the folder `dir`. */
export function join(dir: string, name: string): string {
  return dir === "" || isSeparator(dir.at(-1)) ? dir + name : `${dir}/${name}`;
}

/** Ties a path to the present working directory. */
export function absolute(path: string): string {
  return isAbsolute(path) ? path : join(world().cwd(), path);
}

/** Drops the separators at the end of a path, which would make the system follow a link. The root stays. */
export function trimEnd(path: string): string {
  let end = path.length;
  while (end > 1 && isSeparator(path[end - 1])) end--;
  return path.slice(0, end);
}

/** The last name in a path. */
export function nameOf(path: string): string {
  const trimmed = trimEnd(path);
  return trimmed.slice(Math.max(trimmed.lastIndexOf("/"), onWindows ? trimmed.lastIndexOf("\\") : -1) + 1);
}

/** The folder that holds the last name in a path. */
export function parentOf(path: string): string {
  const trimmed = trimEnd(path);
  return trimEnd(trimmed.slice(0, trimmed.length - nameOf(trimmed).length)) || ".";
}

/** Whether a path is spelled as one within a folder. */
export function isBeneath(path: string, folder: string): boolean {
  const top = trimEnd(folder);
  return path.length > top.length && path.startsWith(top) && (isSeparator(top.at(-1)) || isSeparator(path[top.length]));
}

/** Whether a name stands for the folder itself or for its parent. */
export function isStep(name: string | undefined): boolean {
  return name === "." || name === "..";
}
