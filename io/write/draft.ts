// Atomic replacement: new content is written beside a file, and takes its place only once it is complete.

import {
  absolute,
  causeAt,
  copyTimes,
  disk,
  isSeparator,
  lastHop,
  nameOf,
  onDisk,
  peek,
  statusIfAny,
  visibleStatus,
} from "../../disk/mod.ts";
import { attempt, causeOf, codeOf, explain, failure, quote, tried } from "../../host/mod.ts";
import type { Cursor } from "../../shell/mod.ts";
import type { TempPath } from "../../temp/scoped.ts";
import { shortcutsOf } from "../shortcuts.ts";
import { beside } from "./beside.ts";
import { writeToFile } from "./handle_writer.ts";
import { renameExclusively, renameOver, writeInto } from "./replace.ts";

/** How a draft takes a file's place. */
interface Commit {
  /** Whether a file that has other names is overwritten instead of replaced, so that all of them see the change. */
  keepHardLinks: boolean;
  /** Whether to throw if anything is there. */
  exclusive?: boolean;
  /** A status whose times the file is to get. */
  times?: Deno.FileInfo;
}

/** The next content of a regular file. Disposing of it before `commit` leaves the file as it was. */
export class Draft implements AsyncDisposable {
  /** The file to write. */
  readonly file: Deno.FsFile;
  /** Where that file is for now. */
  readonly path: string;
  /** The status of the file that it replaces, if there is one. */
  readonly old?: Deno.FileInfo;
  readonly #temp: TempPath;
  readonly #target: string;
  readonly #action: string;
  readonly #disk = disk();

  /** `action` is what errors say was being done, `advice` what else to try, and `mode` that of a new file. */
  constructor(path: string, action: string, { advice = "", mode = 0o666 }: { advice?: string; mode?: number } = {}) {
    this.#action = action;
    if (nameOf(path) === "" || isSeparator(path.at(-1))) throw failure(action, "the path names no file");
    try {
      const end = lastHop(absolute(path));
      if (end.isStream) throw new Error(`it leads to ${end.path}, which is a stream and not a file`);
      [this.#target, this.old] = [end.path, end.status];
      const options = { createNew: true, write: true, mode: this.old ? 0o600 : mode };
      const temp = beside(this.#target, (draft) => ({ file: disk().open(draft, options) }));
      [this.#temp, this.file, this.path] = [temp, temp.file, temp.path];
    } catch (error) {
      const needs = error instanceof Deno.errors.NotCapable
        ? "--allow-read and --allow-write for its folder"
        : error instanceof Deno.errors.PermissionDenied && "a folder that can be written";
      const cause = needs ? `it is replaced by a new file beside it, which needs ${needs}${advice}` : undefined;
      throw explain(error, action, cause ?? causeAt(path, error));
    }
  }

  /** Has `create` make the content at a fresh path. Truncating the open draft would make ext4 flush it on closing. */
  async fill(create: (path: string) => Promise<void>): Promise<void> {
    using fresh = beside(this.path, () => ({}));
    await create(fresh.path);
    disk().remove(this.path);
    disk().rename(fresh.path, this.path);
  }

  /** Puts the new content in place, with the old file's owner and mode. */
  commit(how: Commit): void {
    onDisk(this.#disk, () => this.#replace(how));
  }

  #replace({ keepHardLinks, exclusive, times }: Commit): void {
    this.file.close();
    if (times) copyTimes(this.path, times);
    if (exclusive) return renameExclusively(this.path, this.#target);
    // The file may have been made private, or given another name, while the draft was written.
    const now = statusIfAny(this.#target, { follow: false });
    if (keepHardLinks && now?.isFile && (now.nlink ?? 1) > 1) return this.#overwrite(times);
    try {
      if (renameOver(this.path, this.#target, now?.isFile ? now : this.old, { needsOwner: false })) return;
    } catch (error) {
      // Another's file in a folder like /tmp cannot be renamed over, but may be written.
      if (!(codeOf(error) === "EPERM" && keepHardLinks && now?.isFile)) throw explain(error, this.#action);
    }
    this.#overwrite(times);
  }

  #overwrite(times: Deno.FileInfo | undefined): void {
    tried(() => disk().chmod(this.path, 0o600));
    try {
      writeInto(disk().open(this.#target, { write: true }), this.path);
    } catch (error) {
      throw explain(error, this.#action, `${causeOf(error)}; the new content is in ${quote(this.#temp.keep())}`);
    }
    if (times) copyTimes(this.#target, times);
  }

  /** Removes the draft, unless it has become the file. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.#temp[Symbol.asyncDispose]();
  }
}

const LARGE_FILE = 1 << 22;

/** Makes a draft if a regular file, or nothing, is at the path. Throws if that file could not be written either. */
export function draftFor(path: string, action: string, advice: string): Draft | undefined {
  let info: Deno.FileInfo | undefined;
  try {
    info = statusIfAny(path);
    if (info && (!info.isFile || lastHop(path).isStream)) return undefined;
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
    const cause = `replacing it safely needs --allow-read and --allow-write for its folder${advice}`;
    throw failure(action, cause, Deno.errors.NotCapable);
  }
  if (info) checkWritable(path);
  return new Draft(path, action, { advice });
}

/** Throws if a file is read-only. Renaming over it would succeed, where `>` and `cp` refuse. */
export function checkWritable(path: string): void {
  try {
    disk().open(path, { write: true }).close();
  } catch (error) {
    // A program that is running cannot be opened for writing, but is safe to replace.
    if (codeOf(error) !== "ETXTBSY") throw error;
  }
}

/** Writes every chunk to a draft, and puts that in place. `name` is what errors call the file. */
export async function completeDraft(draft: Draft, source: Cursor<Uint8Array>, name: string): Promise<void> {
  const isCopied = await copiedWhole(source, draft).catch(async (error) => {
    await source.close(error);
    throw explain(error, `write to ${name}`);
  });
  if (isCopied) await source.close();
  else await writeToFile(draft.file, source, name);
  attempt(`write to ${name}`, () => draft.commit({ keepHardLinks: true }));
}

/** Has the disk fill a draft by itself, which is faster, if the chunks are a whole large file. */
async function copiedWhole(source: Cursor<Uint8Array>, draft: Draft): Promise<boolean> {
  const from = shortcutsOf(source).file?.();
  const isLarge = from !== undefined && peek(from, (disk) => disk.stat(from).size >= LARGE_FILE);
  const status = isLarge ? visibleStatus(from) : undefined;
  if (!status?.isFile) return false;
  const made = disk().stat(draft.path);
  if (made.mode === null) return false;
  const copy = async (path: string): Promise<void> => {
    await disk().copyFile(from!, path, status, draft.old ?? made);
    disk().chmod(path, made.mode! & 0o777);
  };
  // After a failure of the system's, the plain way meets the same fault, and can tell whether it lies in reading or in writing.
  return await draft.fill(copy).then(() => true, (error) => codeOf(error) ? false : Promise.reject(error));
}
