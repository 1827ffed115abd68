import { checkFunction } from "../../shell/checks.ts";
import { lazily } from "../../shell/operators.ts";
import { type Shell, shellOf } from "../../shell/shell.ts";
import { type PathLike, pathOf } from "../../temp/path.ts";
import { FileReader } from "./file_reader.ts";
import { checkHandle, type ReadHandle } from "./handles.ts";
import { SharedInput } from "./shared_input.ts";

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
  return shellOf(new FileReader(pathOf("Bytes.input", path)).bytes);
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
  await using chunks = shellOf(new FileReader(pathOf("Bytes.withBinaryFileContents", path)).bytes);
  return await use(chunks);
}
