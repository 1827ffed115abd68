// Copies to and from the kept folder, for what cannot be moved or linked. They are synchronous, as undoing must be.

import { equals } from "@std/bytes/equals";
import { ifPossible, tried, writeAllSync } from "../../host/mod.ts";
import { isSparse } from "../file_bytes.ts";
import { adoptAccess, copyTimes } from "../metadata.ts";
import { join } from "../path.ts";
import { disk } from "../present.ts";
import { removeOwn } from "../remove_own.ts";
import { ifKnown } from "./traces.ts";

const BUFFER_BYTES = 1 << 16;
const ZEROS = new Uint8Array(BUFFER_BYTES);

/**
 * Fills an empty file with the rest of another, whose holes it keeps. It cannot use `copying`, whose one buffer may hold
 * the very write that this copy precedes.
 */
export function pour(input: Deno.FsFile, output: Deno.FsFile, status: Deno.FileInfo): void {
  const [buffer, hasHoles] = [new Uint8Array(BUFFER_BYTES), isSparse(status)];
  let size = 0;
  for (let length; (length = input.readSync(buffer)); size += length) {
    const bytes = buffer.subarray(0, length);
    if (hasHoles && equals(bytes, ZEROS.subarray(0, length))) output.seekSync(length, Deno.SeekMode.Current);
    else writeAllSync(output, bytes);
  }
  if (hasHoles) output.truncateSync(size);
}

/** Copies the bytes of a regular file, from a position on, to a new private file. It leaves all of them or no file. */
export function copyBytes(from: string, to: string, status: Deno.FileInfo, start: number = 0): void {
  using input = disk().open(from);
  using output = disk().open(to, { write: true, createNew: true, mode: 0o600 });
  try {
    if (start > 0) input.seekSync(start, Deno.SeekMode.Start);
    pour(input, output, status);
  } catch (error) {
    tried(() => disk().remove(to));
    throw error;
  }
}

/** Copies a file, link or tree with its owner, mode and times. It leaves a whole copy or none. */
export function copyEntry(from: string, to: string, status: Deno.FileInfo): void {
  if (status.isSymlink) return disk().symlink(disk().readLink(from), to);
  if (status.isFile) copyBytes(from, to, status);
  else if (status.isDirectory) disk().mkdir(to, { mode: 0o700 });
  else throw new Error("it is a FIFO, socket or device, which cannot be copied to another file system");
  try {
    for (const { name } of status.isDirectory ? [...disk().readDir(from)] : []) {
      copyEntry(join(from, name), join(to, name), disk().lstat(join(from, name)));
    }
    copyTimes(to, status);
    adoptAccess(to, from, status);
    checkAccess(to, status);
  } catch (error) {
    tried(() => removeOwn(disk(), to));
    throw error;
  }
}

/** `adoptAccess` passes over a failure. Only one that a user other than root cannot help may stand. */
function checkAccess(copy: string, { mode, uid, gid }: Deno.FileInfo): void {
  const made = disk().lstat(copy);
  if (made.uid === uid && made.gid === gid && made.mode !== mode && !disk().aclOf(copy)) {
    disk().chmod(copy, mode! & 0o7777);
  }
}

/** The last few bytes before a position in a file, if they can be read. */
export function endingOf(path: string, length: number): Uint8Array | undefined {
  const ending = new Uint8Array(Math.min(length, 64));
  return ifKnown(() =>
    ifPossible(() => {
      using file = disk().open(path);
      file.seekSync(length - ending.length, Deno.SeekMode.Start);
      return ending.subarray(0, file.readSync(ending) ?? 0);
    })
  );
}
