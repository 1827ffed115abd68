// Atomic replacement: new content is written beside a file, and takes its place only once it is complete.

import { absolute, gate, guard, isSeparator, join, lastHop, nameOf, parentOf } from "../disk/mod.ts";
import { attempt, causeOf, codeOf, explain, failure, ifPresent, quote, tried } from "../host/mod.ts";
import type { Cursor } from "../shell/mod.ts";
import { draftNames, randomName } from "../temp/create.ts";
import { scoped, type TempPath } from "../temp/scoped.ts";
import { shortcutsOf } from "./chunks.ts";
import { adoptAccess, copyTimes, kernelMayCopy, overwrite } from "./file_copy.ts";
import { writeToHandle } from "./writer.ts";

/** Reserves a hidden path beside `target`, which `create` fills. Whatever is still there at disposal is removed. */
export function beside<T extends { file?: Deno.FsFile }>(target: string, create: (path: string) => T): T & TempPath {
  const name = `.terrapin-${randomName()}.tmp`;
  const path = join(parentOf(absolute(guard(target, "entry"))), name);
  const temp = scoped(() => ({ ...create(path), path }));
  draftNames.add(name);
  return {
    ...temp,
    [Symbol.dispose](): void {
      draftNames.delete(name);
      temp[Symbol.dispose]();
    },
    [Symbol.asyncDispose](): PromiseLike<void> {
      draftNames.delete(name);
      return temp[Symbol.asyncDispose]();
    },
  };
}

/** The error for a destination that is taken, and must be left alone. */
export function destinationExists(): Error {
  return Object.assign(new Deno.errors.AlreadyExists("the destination exists already"), { code: "EEXIST" });
}

/** Renames, unless something is at `to`. For a regular file, not even another process can slip in between. */
export function renameExclusively(from: string, to: string): void {
  if (Deno.lstatSync(from).isFile && tried(() => gate.linkSync(from, to))) {
    try {
      return gate.removeSync(from);
    } catch (error) {
      tried(() => gate.removeSync(to));
      throw error;
    }
  }
  if (ifPresent(() => Deno.lstatSync(to))) throw destinationExists();
  gate.renameSync(from, to);
}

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

  /** `action` is what errors say was being done, `advice` what else to try, and `mode` that of a new file. */
  constructor(path: string, action: string, { advice = "", mode = 0o666 }: { advice?: string; mode?: number } = {}) {
    this.#action = action;
    if (nameOf(path) === "" || isSeparator(path.at(-1))) throw failure(action, "the path names no file");
    try {
      const end = lastHop(absolute(path));
      if (end.isStream) throw new Error(`it leads to ${end.path}, which is a stream and not a file`);
      [this.#target, this.old] = [end.path, end.status];
      const options = { createNew: true, write: true, mode: this.old ? 0o600 : mode };
      const temp = beside(this.#target, (draft) => ({ file: gate.openSync(draft, options) }));
      [this.#temp, this.file, this.path] = [temp, temp.file, temp.path];
    } catch (error) {
      const needs = error instanceof Deno.errors.NotCapable
        ? "--allow-read and --allow-write for its folder"
        : error instanceof Deno.errors.PermissionDenied && "a folder that can be written";
      const cause = needs ? `it is replaced by a new file beside it, which needs ${needs}${advice}` : undefined;
      throw explain(error, action, cause);
    }
  }

  /** Has `create` make the content at a fresh path. Truncating the open draft would make ext4 flush it on closing. */
  async fill(create: (path: string) => Promise<void>): Promise<void> {
    using fresh = beside(this.path, () => ({}));
    await create(fresh.path);
    gate.removeSync(this.path);
    gate.renameSync(fresh.path, this.path);
  }

  /** Puts the new content in place, with the old file's owner and mode. */
  commit({ keepHardLinks, exclusive, times }: Commit): void {
    this.file.close();
    if (times) copyTimes(this.path, times);
    if (exclusive) return renameExclusively(this.path, this.#target);
    // The file may have been made private, or given another name, while the draft was written.
    const now = ifPresent(() => Deno.lstatSync(this.#target));
    if (keepHardLinks && now?.isFile && (now.nlink ?? 1) > 1) return this.#overwrite(times);
    const old = now?.isFile ? now : this.old;
    if (old) adoptAccess(this.path, this.#target, old);
    try {
      gate.renameSync(this.path, this.#target);
    } catch (error) {
      // A mount point, as containers often have, cannot be renamed over. Nor can another's file in a folder like /tmp.
      const mayOverwrite = codeOf(error) === "EBUSY" || (codeOf(error) === "EPERM" && keepHardLinks && now?.isFile);
      if (!mayOverwrite) throw explain(error, this.#action);
      this.#overwrite(times);
    }
  }

  #overwrite(times: Deno.FileInfo | undefined): void {
    tried(() => gate.chmodSync(this.path, 0o600));
    try {
      using file = gate.openSync(this.#target, { write: true });
      overwrite(file, this.path);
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
    info = ifPresent(() => Deno.statSync(path));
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
    gate.openSync(path, { write: true }).close();
  } catch (error) {
    // A program that is running cannot be opened for writing, but is safe to replace.
    if (codeOf(error) !== "ETXTBSY") throw error;
  }
}

/** Writes every chunk to a draft, and puts that in place. `name` is what errors call the file. */
export async function completeDraft(draft: Draft, source: Cursor<Uint8Array>, name: string): Promise<void> {
  if (await copiedByKernel(source, draft)) await source.close();
  else await writeToHandle(draft.file, source, name);
  attempt(`write to ${name}`, () => draft.commit({ keepHardLinks: true }));
}

/** Fills a draft without the bytes passing through the script, if they are a whole large file. */
async function copiedByKernel(source: Cursor<Uint8Array>, draft: Draft): Promise<boolean> {
  const from = shortcutsOf(source).file?.();
  let status: Deno.FileInfo | undefined;
  if (from === undefined || !tried(() => status = Deno.statSync(from)) || !status?.isFile) return false;
  const { mode } = draft.file.statSync();
  if (status.size < LARGE_FILE || mode === null || !kernelMayCopy(status, draft.old?.mode ?? mode)) return false;
  const copy = async (path: string): Promise<void> => {
    await gate.copyFile(from, path);
    gate.chmodSync(path, mode & 0o777);
  };
  // After a failure the plain way meets the same fault, and can tell whether it lies in reading or in writing.
  return await draft.fill(copy).then(() => true, () => false);
}
