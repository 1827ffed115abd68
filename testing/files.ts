// The disk of a rehearsal: how it is filled at the start, and what it holds at the end.

import { type Disk, disk, isAbsolute, isBeneath, join, parentOf, pathOf, placeOf, readWhole } from "../disk/mod.ts";
import { Picture } from "../disk/picture/picture.ts";
import { attempt, encodeUtf8, ifPossible, ifPresent, quote, writeAllSync } from "../host/mod.ts";
import { checkOptions, checkString, refuse } from "../shell/mod.ts";
import { emptyGround, USER, withWorkingFolder, WORKING_FOLDER } from "./ground.ts";
import type { Rehearsal, RehearsalFile, RehearsalWorld } from "./types.ts";

/** Makes the disk that a world describes. */
export function diskOf({ files = {}, from }: RehearsalWorld, now: () => number): Disk {
  const empty = emptyGround(now());
  const beneath = from === undefined ? empty : withWorkingFolder(empty, disk(), existingFolder(from));
  const picture = new Picture({ beneath, now, user: USER });
  for (const folder of [WORKING_FOLDER, picture.temporaryFolder()]) picture.mkdir(folder, { recursive: true });
  for (const [path, file] of Object.entries(files)) plant(picture, pathOf("The files of rehearse", path), file);
  return picture;
}

function existingFolder(from: string | URL): string {
  const place = placeOf("The from of rehearse", from);
  attempt(`rehearse from ${place}`, () => disk().stat(join(place.path, "")));
  return place.absolute;
}

function plant(disk: Disk, given: string, file: RehearsalFile): void {
  const who = `The file ${quote(given)} of rehearse`;
  const { content = "", mode, link } = described(who, file);
  const isFolder = given.endsWith("/");
  if (isFolder && (content.length > 0 || link !== undefined)) refuse(who, '"" or { mode }, as it is a folder', file);
  const path = isAbsolute(given) ? given : join(WORKING_FOLDER, given);
  attempt(`make ${quote(given)} for the rehearsal`, () => {
    disk.mkdir(isFolder ? path : parentOf(path), { recursive: true });
    // What `from` has there is replaced, and not written to, since it may be a link.
    if (!isFolder && ifPresent(() => !disk.lstat(path).isDirectory)) disk.remove(path);
    if (link !== undefined) return disk.symlink(link, path);
    if (!isFolder) {
      using opened = disk.open(path, { write: true, create: true });
      writeAllSync(opened, typeof content === "string" ? encodeUtf8(content) : content);
    }
    if (mode !== undefined) disk.chmod(path, mode);
  });
}

/** Whether a value is text or bytes. */
export function isContent(value: unknown): value is string | Uint8Array {
  return typeof value === "string" || value instanceof Uint8Array;
}

function described(who: string, file: RehearsalFile): { content?: string | Uint8Array; mode?: number; link?: string } {
  if (isContent(file)) return { content: file };
  if (typeof file !== "object" || file === null || Array.isArray(file)) {
    refuse(who, "text, bytes, { content, mode } or { link }", file);
  }
  checkOptions(who, file, "link" in file ? ["link"] : ["content", "mode"]);
  if ("link" in file) {
    checkString(who, file.link, "a string as its link");
    return file;
  }
  const { content = "", mode = 0 } = file;
  if (!isContent(content)) refuse(who, "text or bytes as its content", content);
  if (!Number.isInteger(mode) || mode < 0 || mode > 0o7777) refuse(who, "a mode such as 0o755", mode);
  return file;
}

const strictly = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Every file and link on a disk. */
export function filesOn(disk: Disk): Rehearsal<unknown>["files"] {
  const found: [string, string | Uint8Array | { link: string }][] = [];
  const folders = ["/"];
  for (const folder of folders) {
    for (const { name, isDirectory, isFile, isSymlink } of disk.readDir(folder)) {
      const path = join(folder, name);
      const shown = isBeneath(path, WORKING_FOLDER) ? path.slice(WORKING_FOLDER.length + 1) : path;
      if (isDirectory) folders.push(path);
      if (isSymlink) found.push([shown, { link: disk.readLink(path) }]);
      if (!isFile) continue;
      const bytes = attempt(`read ${quote(shown)} after the rehearsal`, () => readWhole(disk, path));
      found.push([shown, ifPossible(() => strictly.decode(bytes)) ?? bytes]);
    }
  }
  return Object.fromEntries(found.sort(([a], [b]) => a < b ? -1 : 1));
}
