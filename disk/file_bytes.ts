// Copies and compares the bytes of open files.

import { equals } from "@std/bytes/equals";
import { tried, writeAllSync } from "../host/mod.ts";
import type { DiskReader } from "./disk.ts";

const BUFFER_BYTES = 1 << 18;
/** The least hole that a file system makes. */
const BLOCK_BYTES = 4096;

/** Whether a file has holes. */
export function isSparse({ size, blocks }: Deno.FileInfo): boolean {
  return blocks !== null && size - blocks * 512 >= BLOCK_BYTES;
}

/** Writes bytes, which start a buffer, at the file's position, but seeks over each whole block of zeros. */
function writeSparsely(file: Deno.FsFile, bytes: Uint8Array): void {
  const words = new Int32Array(bytes.buffer, 0, bytes.length >> 2);
  const isHole = (at: number): boolean => {
    if (at + BLOCK_BYTES > bytes.length) return false;
    for (let i = at >> 2, end = at + BLOCK_BYTES >> 2; i < end; i++) if (words[i] !== 0) return false;
    return true;
  };
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    const hole = isHole(start);
    do end += BLOCK_BYTES; while (end < bytes.length && isHole(end) === hole);
    if (hole) file.seekSync(end - start, Deno.SeekMode.Current);
    else writeAllSync(file, bytes.subarray(start, end));
  }
}

let buffer: Uint8Array | undefined;

/** Copies what lies between two positions, and yields the position reached after each step. */
export function* copying(
  from: Deno.FsFile,
  to: Deno.FsFile,
  at: number,
  end: number,
  holes: boolean,
): Generator<number> {
  buffer ??= new Uint8Array(BUFFER_BYTES);
  if (at > 0 || end < Infinity) { for (const file of [from, to]) file.seekSync(at, Deno.SeekMode.Start); }
  while (at < end) {
    const length = from.readSync(buffer.subarray(0, end - at));
    if (length === null) break;
    (holes ? writeSparsely : writeAllSync)(to, buffer.subarray(0, length));
    yield at += length;
  }
  if (holes) to.truncateSync(at);
}

/**
 * Gives an open file the content of another, and changes nothing else about it. What needs new room is written first,
 * so that a full disk leaves the old content.
 */
export function overwrite(output: Deno.FsFile, input: Deno.FsFile): void {
  const { size } = output.statSync();
  let end = 0;
  try {
    for (const reached of copying(input, output, size, Infinity, isSparse(input.statSync()))) end = reached;
  } catch (error) {
    tried(() => output.truncateSync(size));
    throw error;
  }
  for (const reached of copying(input, output, 0, size, false)) end = Math.max(end, reached);
  output.truncateSync(end);
}

/** Whether two files hold the same bytes. */
export function haveSameContent(disk: DiskReader, a: string, b: string): boolean {
  using first = disk.open(a);
  using second = disk.open(b);
  if (first.statSync().size !== second.statSync().size) return false;
  const [left, right] = [new Uint8Array(BUFFER_BYTES), new Uint8Array(BUFFER_BYTES)];
  for (;;) {
    const length = first.readSync(left);
    if (length !== second.readSync(right)) return false;
    if (length === null) return true;
    if (!equals(left.subarray(0, length), right.subarray(0, length))) return false;
  }
}

/** All the bytes of a regular file, or those from a position on. */
export function readWhole(disk: DiskReader, path: string, from: number = 0): Uint8Array {
  using file = disk.open(path);
  const bytes = new Uint8Array(Math.max(0, disk.stat(path).size - from));
  if (from > 0) file.seekSync(from, Deno.SeekMode.Start);
  let size = 0;
  for (let length; size < bytes.length && (length = file.readSync(bytes.subarray(size)));) size += length;
  return bytes.subarray(0, size);
}
