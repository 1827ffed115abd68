// Temporary files and folders that the caller removes.

import { act, type Action, disk, type Line, type PathLike, removeOwn, writing } from "../disk/mod.ts";
import { attempt, encodeUtf8, quote, writeAllSync } from "../host/mod.ts";
import { checkArity, refuse } from "../shell/mod.ts";
import {
  createEmptyFile,
  createFile,
  createFolder,
  discard,
  fileIn,
  folderFor,
  folderIn,
  type OpenTempFile,
  type Planned,
  systemFolder,
} from "./create.ts";

/** The action that makes an empty file. */
function making({ place }: Planned, mode: string): Action {
  return { command: () => ["install", "-m", mode, "/dev/null", place], target: place, leaves: "file", isFresh: true };
}

async function open(who: string, parent: PathLike, template: string, mode: number = 0o600): Promise<OpenTempFile> {
  const planned = fileIn(folderFor(who, parent, template), template);
  return (await act(making(planned, mode === 0o600 ? "600" : "644"), () => createFile(planned, { mode })))!;
}

/**
 * Creates a file with mode 600 in `parent`, and opens it. The caller closes and removes it.
 *
 * Permissions: read and write to `parent`.
 *
 * @example
 * ```ts
 * import { mv, outhandle, Temp } from "@terrapin/shell";
 *
 * const { path, file } = await Temp.openTempFile("spool", "job.txt");
 * await outhandle(file, ["print report.pdf"]);
 * file.close();
 * await mv(path, "spool/next.txt");
 * ```
 */
export async function openTempFile(parent: PathLike, template: string): Promise<OpenTempFile> {
  checkArity("openTempFile", arguments, 2);
  return await open("openTempFile", parent, template);
}

/** The same as `openTempFile`, since Deno has no text mode. Permissions: read and write to `parent`. */
export const openBinaryTempFile: typeof openTempFile = openTempFile;

/** Like `openTempFile`, but with mode 666 less the umask. Permissions: read and write to `parent`. */
export async function openNewBinaryFile(parent: PathLike, template: string): Promise<OpenTempFile> {
  checkArity("openNewBinaryFile", arguments, 2);
  return await open("openNewBinaryFile", parent, template, 0o666);
}

/** Creates a folder with mode 700 in `parent`, and gives its path. Permissions: write to `parent`. */
export async function createTempDirectory(parent: PathLike, template: string): Promise<string> {
  checkArity("createTempDirectory", arguments, 2);
  const planned = folderIn(folderFor("createTempDirectory", parent, template), template);
  const { place } = planned;
  const command = (): Line => ["mkdir", "-m", "700", place];
  await act({ command, target: place, leaves: "folder", isFresh: true }, () => createFolder(planned));
  return place.given;
}

async function createEmpty(who: string, parent: PathLike | undefined, template: string): Promise<string> {
  const planned = fileIn(folderFor(who, parent, template), template);
  await act(making(planned, "600"), () => createEmptyFile(planned));
  return planned.place.given;
}

async function createWith(
  who: string,
  parent: PathLike | undefined,
  template: string,
  data: string | Uint8Array,
): Promise<string> {
  if (typeof data !== "string" && !(data instanceof Uint8Array)) refuse(who, "a string or a Uint8Array to store", data);
  const planned = fileIn(folderFor(who, parent, template), template);
  const { place } = planned;
  await act({ ...writing(place, "replace"), isFresh: true }, () => {
    const { file } = createFile(planned, { read: false });
    try {
      using opened = file;
      attempt(`write ${place}`, () => writeAllSync(opened, typeof data === "string" ? encodeUtf8(data) : data));
    } catch (error) {
      discard(place.path, () => removeOwn(disk(), place.path));
      throw error;
    }
  });
  return place.given;
}

/**
 * Stores text or bytes in a new file with mode 600 in `parent`, and gives its path.
 *
 * Permissions: write to `parent`.
 *
 * @example
 * ```ts
 * import { Temp } from "@terrapin/shell";
 *
 * const path = await Temp.writeTempFile("outbox", "mail.txt", "Subject: done\n");
 * ```
 */
export async function writeTempFile(parent: PathLike, template: string, data: string | Uint8Array): Promise<string> {
  checkArity("writeTempFile", arguments, 3);
  return await createWith("writeTempFile", parent, template, data);
}

/** `writeTempFile` in the system's temporary folder. Permissions: write to that folder. */
export async function writeSystemTempFile(template: string, data: string | Uint8Array): Promise<string> {
  checkArity("writeSystemTempFile", arguments, 2);
  return await createWith("writeSystemTempFile", undefined, template, data);
}

/** Creates an empty file with mode 600 in `parent`, and gives its path. Permissions: write to `parent`. */
export async function emptyTempFile(parent: PathLike, template: string): Promise<string> {
  checkArity("emptyTempFile", arguments, 2);
  return await createEmpty("emptyTempFile", parent, template);
}

/** `emptyTempFile` in the system's temporary folder. Permissions: write to that folder. */
export async function emptySystemTempFile(template: string): Promise<string> {
  checkArity("emptySystemTempFile", arguments, 1);
  return await createEmpty("emptySystemTempFile", undefined, template);
}

/**
 * Gives the system's temporary folder as an absolute path with no links in it.
 *
 * Permissions: read to that folder, and either write to it or `--allow-env=TMPDIR`.
 */
export async function getCanonicalTemporaryDirectory(): Promise<string> {
  checkArity("getCanonicalTemporaryDirectory", arguments, 0);
  const folder = systemFolder();
  return await attempt(`resolve ${quote(folder)}`, () => disk().realPath(folder));
}
