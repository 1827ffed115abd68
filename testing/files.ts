// The files of a rehearsal: those that it starts with, and those that it leaves.

import { type Disk, isBeneath, join, nameOf, parentOf, pathOf, readWhole } from "../disk/mod.ts";
import { attempt, ifPossible, ifPresent, quote, writeAllSync } from "../host/mod.ts";
import { checkOptions, checkString, isPlainObject, refuse } from "../shell/mod.ts";
import { bytesOf, isContent } from "./content.ts";
import { inWorkingFolder, WORKING_FOLDER } from "./ground.ts";
import type { Rehearsal, RehearsalFile, RehearsalWorld } from "./types.ts";

const strictly = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const byteByByte = new TextDecoder("latin1");

/** Makes the working folder and the files of a world. */
export function plantAll(disk: Disk, files: NonNullable<RehearsalWorld["files"]>): void {
  disk.mkdir(WORKING_FOLDER, { recursive: true });
  for (const [path, file] of Object.entries(files)) plant(disk, pathOf("The files of rehearse", path), file);
  setLookalikesApart(disk, Object.keys(files).map(inWorkingFolder));
}

/**
 * The files are all made in one instant, so `mirror` would take two of one name and size for equal. Where their contents
 * differ, the later one becomes a millisecond older.
 */
function setLookalikesApart(disk: Disk, paths: readonly string[]): void {
  for (const namesakes of Map.groupBy(paths, nameOf).values()) {
    if (namesakes.length === 1) continue;
    const files = namesakes.filter((path) => disk.lstat(path).isFile);
    for (const lookalikes of Map.groupBy(files, (path) => disk.lstat(path).size).values()) {
      const byContent = Map.groupBy(lookalikes, (path) => byteByByte.decode(readWhole(disk, path)));
      for (const [rank, equals] of [...byContent.values()].entries()) {
        const time = new Date(disk.lstat(equals[0]).birthtime!.getTime() - rank);
        for (const path of equals) disk.utime(path, time, time);
      }
    }
  }
}

function plant(disk: Disk, given: string, file: RehearsalFile): void {
  const who = `The file ${quote(given)} of rehearse`;
  const { content = "", mode, link } = described(who, file);
  const isFolder = given.endsWith("/");
  if (isFolder && (content.length > 0 || link !== undefined)) refuse(who, '"" or { mode }, as it is a folder', file);
  const path = inWorkingFolder(given);
  attempt(`make ${quote(given)} for the rehearsal`, () => {
    disk.mkdir(isFolder ? path : parentOf(path), { recursive: true });
    // What `from` has there is replaced, and not written to, since it may be a link.
    if (!isFolder && ifPresent(() => !disk.lstat(path).isDirectory)) disk.remove(path);
    if (link !== undefined) return disk.symlink(link, path);
    if (!isFolder) {
      using opened = disk.open(path, { write: true, create: true });
      writeAllSync(opened, bytesOf(content));
    }
    if (mode !== undefined) disk.chmod(path, mode);
  });
}

function described(who: string, file: RehearsalFile): { content?: string | Uint8Array; mode?: number; link?: string } {
  if (isContent(file)) return { content: file };
  if (!isPlainObject(file)) refuse(who, "text, bytes, { content, mode } or { link }", file);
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
