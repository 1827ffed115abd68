// Lines from files and from stdin.

import { type PathLike, placeOf } from "../../disk/mod.ts";
import { checkHandle, type ReadHandle } from "../../io/handles.ts";
import { FileReader } from "../../io/read/file_reader.ts";
import { SharedInput } from "../../io/read/shared_input.ts";
import { smallText } from "../../io/read/small_file.ts";
import { lazyLines } from "../../io/shortcuts.ts";
import { decodeAll } from "../../io/text/decoder.ts";
import { linesOfFile } from "../../io/text/file_lines.ts";
import { LineReader } from "../../io/text/line_reader.ts";
import { READ_OPTIONS, type ReadOptions, readSettings } from "../../io/text/options.ts";
import {
  checkArity,
  checkFlag,
  collect,
  consume,
  type Cursor,
  END,
  optionsIn,
  type Shell,
  shellOf,
  sliceIsOver,
  turn,
} from "../../shell/mod.ts";
import { decompressed } from "./decompressed.ts";

/** Options of `input`. */
export interface InputOptions extends ReadOptions {
  /** Recognises gzip and zstd by their content, and reads a plain file as it is. xz, bzip2 and their like are an error. */
  decompress?: boolean;
}

const INPUT_OPTIONS = [...READ_OPTIONS, "decompress"] as const;
const ONE_FILE = "for several files, write cat(input(a), input(b))";

/**
 * Streams the lines of a file, without their endings. LF and CRLF end a line, and so does CR in a file that has no LF.
 * A byte order mark is dropped, and selects UTF-16 if it is that encoding's.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { input } from "@terrapin/shell";
 *
 * for await (const line of input("export.csv", { encoding: "windows-1252" })) console.log(line);
 * const count = await input("app.log.2.gz", { decompress: true }).count();
 * ```
 */
export function input(path: PathLike, options?: InputOptions): Shell<string> {
  const place = placeOf("input", path);
  if (typeof options === "string") checkArity("input", arguments, 1, ONE_FILE);
  options = optionsIn<InputOptions>("input", arguments, 1, INPUT_OPTIONS);
  checkFlag("The decompress of input", options.decompress);
  const settings = readSettings("input", options, INPUT_OPTIONS);
  if (!options.decompress) return shellOf(linesOfFile(place, settings));
  const { bytes, origin } = new FileReader(place);
  return shellOf(new LineReader(settings, origin).over(decompressed(bytes, place)));
}

/**
 * Streams the lines of the script's standard input. It shares one buffer with `readline`, so neither loses a line.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { nub, stdin, stdout } from "@terrapin/shell";
 *
 * await stdout(stdin().pipe(nub()));
 * ```
 */
export function stdin(options?: ReadOptions): Shell<string> {
  checkArity("stdin", arguments, 1);
  return shellOf(linesOf("stdin", Deno.stdin, options));
}

/**
 * Streams the lines of an open file from its present position, and leaves it open. After an early stop, the next
 * `inhandle` on that file goes on with the next line.
 *
 * Permissions: none beyond those that opened the file.
 *
 * @example
 * ```ts
 * import { inhandle, readonly } from "@terrapin/shell";
 *
 * using file = await readonly("table.csv");
 * const heading = await inhandle(file).first();
 * const rows = await inhandle(file).toArray();
 * ```
 */
export function inhandle(file: ReadHandle, options?: ReadOptions): Shell<string> {
  checkHandle("inhandle", file, "read");
  // In `files.map(inhandle)` the second argument is an index. Even empty options would reset how the file is read.
  const meant = optionsIn<ReadOptions>("inhandle", arguments, 1, READ_OPTIONS) === options;
  return shellOf(linesOf("inhandle", file, meant ? options : undefined));
}

function linesOf(who: string, handle: ReadHandle, options: ReadOptions | undefined): Cursor<string> {
  const settings = readSettings(who, options ?? {});
  return lazyLines(() => SharedInput.of(handle).lines(settings, options === undefined));
}

/**
 * Reads one line from the script's standard input, or gives `undefined` at its end. Without options it reads as the
 * lines before it were read.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { die, echo, readline } from "@terrapin/shell";
 *
 * echo("Deploy? (yes/no)");
 * if (await readline() !== "yes") die("Cancelled");
 * ```
 */
export async function readline(options?: ReadOptions): Promise<string | undefined> {
  checkArity("readline", arguments, typeof options === "string" ? 0 : 1, "to put a question, use ask");
  const line = await consume(linesOf("readline", Deno.stdin, options), (cursor) => cursor.read());
  return line === END ? undefined : line;
}

/**
 * Reads a whole file as text. It decodes as `input` does, and leaves the line endings as they are.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { readTextFile } from "@terrapin/shell";
 *
 * const { version } = JSON.parse(await readTextFile("deno.json"));
 * ```
 */
export async function readTextFile(path: PathLike, options?: ReadOptions): Promise<string> {
  options = optionsIn<ReadOptions>("readTextFile", arguments, 1, READ_OPTIONS);
  const settings = readSettings("readTextFile", options);
  const place = placeOf("readTextFile", path);
  const text = smallText(place, settings);
  if (text !== undefined) return sliceIsOver() ? turn().then(() => text) : text;
  const { bytes, origin } = new FileReader(place);
  return decodeAll(await collect(bytes), settings, origin);
}
