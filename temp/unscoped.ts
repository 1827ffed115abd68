// Temporary files and folders that the caller removes.

import { disk, isSpared, type PathLike, type Place, report, shownPath, skipped } from "../disk/mod.ts";
import { attempt, encodeUtf8, failure, isDry, onDemand, quote, tell, writeAllSync } from "../host/mod.ts";
import { checkArity, refuse } from "../shell/mod.ts";
import {
  createEmptyFile,
  createFile,
  createFolder,
  discard,
  fileIn,
  folderFor,
  folderIn,
  folderInVariable,
  NO_HANDLES,
  type OpenTempFile,
  systemFolder,
} from "./create.ts";

const changes = onDemand(() => import("../disk/report/change.ts"));

/** A dry run only names the system's folder, and must do that without the permission to write there. */
function parentFor(who: string, parent: PathLike | undefined, template: string): Place {
  return folderFor(who, parent === undefined && isDry() ? folderInVariable() ?? "/tmp" : parent, template);
}

function open(who: string, parent: PathLike, template: string, mode?: number): OpenTempFile {
  const folder = parentFor(who, parent, template);
  if (isSpared({ targets: [folder] })) throw failure(`open a new file in ${folder}`, NO_HANDLES);
  return createFile(folder, template, { mode });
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
  const folder = parentFor("createTempDirectory", parent, template);
  const planned = folderIn(folder, template);
  if (skipped(["mkdir", "-m", "700", planned], { targets: [folder] })) return planned.given;
  return await createFolder(folder, template).path;
}

function createEmpty(who: string, parent: PathLike | undefined, template: string): string {
  const folder = parentFor(who, parent, template);
  const planned = fileIn(folder, template);
  if (skipped(["install", "-m", "600", "/dev/null", planned], { targets: [folder] })) return planned.given;
  return createEmptyFile(folder, template).path;
}

async function createWith(
  who: string,
  parent: PathLike | undefined,
  template: string,
  data: string | Uint8Array,
): Promise<string> {
  if (typeof data !== "string" && !(data instanceof Uint8Array)) refuse(who, "a string or a Uint8Array to store", data);
  const folder = parentFor(who, parent, template);
  const bytes = typeof data === "string" ? encodeUtf8(data) : data;
  if (isSpared({ targets: [folder] })) {
    const { describeNewFile } = await changes();
    const planned = fileIn(folder, template);
    report(["cat", { syntax: ">" }, planned]);
    tell(describeNewFile(shownPath(planned), bytes).join("\n"));
    return planned.given;
  }
  const { path, file } = createFile(folder, template, { read: false });
  try {
    using opened = file;
    attempt(`write ${folder.at(path)}`, () => writeAllSync(opened, bytes));
  } catch (error) {
    discard(folder.at(path).path);
    throw error;
  }
  return path;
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
