// The sources and sinks of bytes.

import { concat } from "@std/bytes/concat";
import { type PathLike, placeOf } from "../disk/mod.ts";
import { chunksOf } from "../io/chunks.ts";
import { checkHandle, type ReadHandle, type WriteHandle } from "../io/handles.ts";
import { FileReader } from "../io/read/file_reader.ts";
import { SharedInput } from "../io/read/shared_input.ts";
import { skippedInto } from "../io/write/command_output.ts";
import { writeToHandle } from "../io/write/handle_writer.ts";
import { outputMode, type OutputOptions, WRITE_THROUGH, writeToPath } from "../io/write/path_writer.ts";
import type { Command } from "../process/mod.ts";
import {
  checkArity,
  checkFunction,
  collect,
  cursorOf,
  lazily,
  settledCursorOf,
  type Shell,
  shellOf,
  sift,
  type Source,
} from "../shell/mod.ts";

/**
 * Streams a file in chunks. A regular file is read as far as it reached when it was opened.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * await Bytes.output("app.log.gz", Bytes.input("app.log").pipe(Bytes.compress()));
 * ```
 */
export function input(path: PathLike): Shell<Uint8Array> {
  checkArity("Bytes.input", arguments, 1, "for options of text, use input or Bytes.lines");
  return shellOf(new FileReader(placeOf("Bytes.input", path)).bytes);
}

/**
 * Streams the script's standard input in chunks, starting with whatever `readline` has left.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * await Bytes.stdout(Bytes.stdin().pipe(Bytes.decompress()));
 * ```
 */
export function stdin(): Shell<Uint8Array> {
  checkArity("Bytes.stdin", arguments, 0);
  return inhandle(Deno.stdin);
}

/**
 * Streams an open file in chunks from its present position, and leaves it open.
 *
 * Permissions: none beyond those that opened the file.
 *
 * @example
 * ```ts
 * import { Bytes, readonly } from "@terrapin/shell";
 *
 * using file = await readonly("disk.img");
 * await file.seek(512, Deno.SeekMode.Start);
 * await Bytes.output("partition.img", Bytes.inhandle(file));
 * ```
 */
export function inhandle(file: ReadHandle): Shell<Uint8Array> {
  checkHandle("Bytes.inhandle", file, "read");
  checkArity("Bytes.inhandle", arguments, 1);
  return shellOf(lazily(() => SharedInput.of(file).bytes()));
}

/**
 * Calls `use` with the chunks of a file, and closes the file afterwards, however much was read.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * const start = await Bytes.withBinaryFileContents("photo.png", (chunks) => chunks.first());
 * ```
 */
export async function withBinaryFileContents<R>(
  path: PathLike,
  use: (chunks: Shell<Uint8Array>) => R | PromiseLike<R>,
): Promise<R> {
  checkFunction("Bytes.withBinaryFileContents", use);
  checkArity("Bytes.withBinaryFileContents", arguments, 2);
  await using chunks = shellOf(new FileReader(placeOf("Bytes.withBinaryFileContents", path)).bytes);
  return await use(chunks);
}

/**
 * What a sink of bytes reads: a source of chunks, or one array. The array is not copied, so leave it unchanged until
 * the sink has finished.
 */
export type ByteSource = Source<Uint8Array> | Uint8Array;

async function sendTo(who: string, handle: WriteHandle, source: ByteSource | Command): Promise<void> {
  const items = cursorOf<unknown>(who, source);
  await (skippedInto(items, handle) ?? writeToHandle(handle, chunksOf(who, items)));
}

/** Writes chunks to the script's standard output, as `stdout` does with lines. Permissions: none. */
export async function stdout(source: ByteSource | Command): Promise<void> {
  checkArity("Bytes.stdout", arguments, 1);
  await sendTo("Bytes.stdout", Deno.stdout, source);
}

/** Writes chunks to the script's standard error. Permissions: none. */
export async function stderr(source: ByteSource | Command): Promise<void> {
  checkArity("Bytes.stderr", arguments, 1);
  await sendTo("Bytes.stderr", Deno.stderr, source);
}

/** Writes chunks to an open file, and leaves it open. Permissions: none beyond those that opened the file. */
export async function outhandle(file: WriteHandle, source: ByteSource | Command): Promise<void> {
  checkHandle("Bytes.outhandle", file, "write");
  checkArity("Bytes.outhandle", arguments, 2);
  await sendTo("Bytes.outhandle", file, source);
}

/**
 * Writes chunks to a file, which is replaced only once the whole source has succeeded, as with `output` on lines. A
 * command as the source gives its exact bytes, here and in every other sink of `Bytes`.
 *
 * Permissions: read and write to the file's folder; with `{ atomic: false }`, only write to the file.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * await Bytes.output("site.tar.zst", Bytes.inproc("tar", ["-c", "site"]).pipe(Bytes.compress({ format: "zstd" })));
 * ```
 */
export async function output(path: PathLike, source: ByteSource | Command, options: OutputOptions = {}): Promise<void> {
  const who = "Bytes.output";
  checkArity(who, arguments, 3);
  const [target, how, items] = [placeOf(who, path), outputMode(who, options), settledCursorOf<unknown>(who, source)];
  await (skippedInto(items, target) ?? writeToPath(target, how, () => chunksOf(who, items), { advice: WRITE_THROUGH }));
}

/** Adds chunks to the end of a file, which is created if it is missing. Permissions: write to the file. */
export async function append(path: PathLike, source: ByteSource | Command): Promise<void> {
  const who = "Bytes.append";
  checkArity(who, arguments, 2);
  const [target, items] = [placeOf(who, path), settledCursorOf<unknown>(who, source)];
  await (skippedInto(items, target, ">>") ?? writeToPath(target, "append", () => chunksOf(who, items)));
}

/** Another name for `Bytes.output`. Permissions: as for that. */
export const writeBinaryFile: typeof output = output;

/** Another name for `Bytes.append`. Permissions: write to the file. */
export const appendBinaryFile: typeof append = append;

/**
 * Gathers chunks into one array.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * const digest = await crypto.subtle.digest("SHA-256", await Bytes.strict(Bytes.input("release.tar")));
 * ```
 */
export async function strict(source: ByteSource | Command): Promise<Uint8Array<ArrayBuffer>> {
  checkArity("Bytes.strict", arguments, 1);
  const chunks = chunksOf("Bytes.strict", cursorOf<unknown>("Bytes.strict", source));
  // The script's own code may fill one buffer again and again.
  const kept = chunks.pure ? chunks : sift(chunks, (chunk) => new Uint8Array(chunk), { pure: true });
  return concat(await collect(kept));
}
