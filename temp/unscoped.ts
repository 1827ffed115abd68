// Temporary files and folders that the caller removes.

import { encodeUtf8, writeAllSync } from "../host/bytes.ts";
import { attempt, quote } from "../host/errors.ts";
import type { PathLike } from "../host/path.ts";
import { placeOf } from "../host/place.ts";
import { refuse } from "../shell/checks.ts";
import { createEmptyFile, createFile, createFolder, discard, type OpenTempFile, systemFolder } from "./create.ts";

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
  return await createFile("openTempFile", parent, template);
}

/** The same as `openTempFile`, since Deno has no text mode. Permissions: read and write to `parent`. */
export const openBinaryTempFile: typeof openTempFile = openTempFile;

/** Like `openTempFile`, but with mode 666 less the umask. Permissions: read and write to `parent`. */
export async function openNewBinaryFile(parent: PathLike, template: string): Promise<OpenTempFile> {
  return await createFile("openNewBinaryFile", parent, template, { mode: 0o666 });
}

/** Creates a folder with mode 700 in `parent`, and gives its path. Permissions: write to `parent`. */
export async function createTempDirectory(parent: PathLike, template: string): Promise<string> {
  return await createFolder("createTempDirectory", parent, template);
}

function createWith(who: string, parent: PathLike | undefined, template: string, data: string | Uint8Array): string {
  if (typeof data !== "string" && !(data instanceof Uint8Array)) refuse(who, "a string or a Uint8Array to store", data);
  const { path, file } = createFile(who, parent, template, { read: false });
  try {
    using open = file;
    attempt(`write ${quote(path)}`, () => writeAllSync(open, typeof data === "string" ? encodeUtf8(data) : data));
  } catch (error) {
    discard(placeOf(who, path).path);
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
  return await createWith("writeTempFile", parent, template, data);
}

/** `writeTempFile` in the system's temporary folder. Permissions: write to that folder. */
export async function writeSystemTempFile(template: string, data: string | Uint8Array): Promise<string> {
  return await createWith("writeSystemTempFile", undefined, template, data);
}

/** Creates an empty file with mode 600 in `parent`, and gives its path. Permissions: write to `parent`. */
export async function emptyTempFile(parent: PathLike, template: string): Promise<string> {
  return await createEmptyFile("emptyTempFile", parent, template);
}

/** `emptyTempFile` in the system's temporary folder. Permissions: write to that folder. */
export async function emptySystemTempFile(template: string): Promise<string> {
  return await createEmptyFile("emptySystemTempFile", undefined, template);
}

/**
 * Gives the system's temporary folder as an absolute path with no links in it.
 *
 * Permissions: read to that folder, and either write to it or `--allow-env=TMPDIR`.
 */
export async function getCanonicalTemporaryDirectory(): Promise<string> {
  const folder = systemFolder();
  return await attempt(`resolve ${quote(folder)}`, () => Deno.realPathSync(folder));
}
