// The part of writing to a path that replaces a regular file through a draft.

import { attempt, codeOf, failure, ifPresent, tried } from "../host/errors.ts";
import { gate } from "../host/gate/gate.ts";
import type { Cursor } from "../shell/cursor.ts";
import { Draft } from "./draft.ts";
import { kernelMayCopy } from "./file_copy.ts";
import { lastHop } from "./links.ts";
import { shortcutsOf } from "./shortcuts.ts";
import { writeToHandle } from "./writer.ts";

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
