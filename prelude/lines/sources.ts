// Lines and items from files and from stdin.

import { type PathLike, placeOf } from "../../disk/mod.ts";
import { onDemand } from "../../host/mod.ts";
import { deferredStage, lazyLines } from "../../io/chunks.ts";
import { FileReader, smallText } from "../../io/file_reader.ts";
import { checkHandle, type ReadHandle } from "../../io/handles.ts";
import { SharedInput } from "../../io/shared_input.ts";
import { decodeAll, READ_OPTIONS, type ReadOptions, readSettings } from "../../io/text/decoder.ts";
import { LineReader, linesOfFile } from "../../io/text/line_reader.ts";
import { compileMatcher, type Matcher } from "../../pattern/matcher.ts";
import {
  checkArity,
  checkFlag,
  checkFunction,
  checkOptions,
  collect,
  consume,
  type Cursor,
  deferred,
  END,
  optionsIn,
  type Shell,
  shellOf,
  sliceIsOver,
  type Source,
  stage,
  turn,
} from "../../shell/mod.ts";
import type { FileMatch } from "./file_search.ts";
import { GREP_HINTS, type GrepOptions, type PathItem } from "./stages.ts";

const cacheFile = onDemand(() => import("./cache_file.ts"));
const unpacker = onDemand(() => import("./unpack.ts"));

/** Options of `input`. */
export interface InputOptions extends ReadOptions {
  /** Recognises gzip and zstd by their content, and reads any other file as it is, like `zcat -f`. */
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
  const plain = deferredStage(bytes, async () => (await unpacker()).unpacked(bytes));
  return shellOf(new LineReader(settings, origin).over(plain));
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
  // What a callback gets in the place of the options must not count as options, not even as empty ones.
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

/**
 * Streams the items stored at `path`, if an earlier run finished. If not, it calls `make`, streams that source, and
 * stores its items as JSON Lines. A value that JSON would change, such as a `Date` or `undefined`, is refused. Remove
 * the file to start afresh. A dry run stores nothing.
 *
 * Permissions: read and write to the file's folder.
 *
 * @example
 * ```ts
 * import { cache, find, stdout } from "@terrapin/shell";
 *
 * await stdout(cache("photos.jsonl", () => find(/\.jpe?g$/i, "archive")));
 * ```
 */
export function cache<T>(path: PathLike, make: () => Source<T> | Promise<Source<T>>): Shell<T> {
  const place = placeOf("cache", path);
  checkFunction("cache(path, () => source)", make);
  checkArity("cache", arguments, 2);
  return shellOf(deferred(async () => (await cacheFile()).cached(place, make), { pure: false }));
}

const fileSearch = onDemand(() => import("./file_search.ts"));

/** Options of `grepFiles`. */
export interface GrepFilesOptions extends GrepOptions, ReadOptions {
  /** Hears of a file that cannot be read, in place of a warning. Throwing ends the search. */
  onError?: (error: Error, path: string) => unknown;
}

/**
 * Searches the file at each path, and gives the lines that match with their paths and numbers, like `grep -nI`. It
 * reads as `input` does and matches as `grep` does. It passes over folders, special files and binary files, and warns of
 * a file that it cannot read.
 *
 * Permissions: read to the files.
 *
 * @example
 * ```ts
 * import { grepFiles, lstree, stdout } from "@terrapin/shell";
 *
 * const todos = lstree("src").pipe(grepFiles("TODO"));
 * await stdout(todos.map(({ path, line, text }) => `${path}:${line}:${text}`), { buffered: true });
 * ```
 */
export function grepFiles(matcher: Matcher, options: GrepFilesOptions = {}): TransformStream<PathItem, FileMatch> {
  const who = "grepFiles";
  return stage<PathItem, FileMatch>(who, arguments, () => {
    const known = ["invert", "onError", ...READ_OPTIONS];
    const advice = "pipe paths into it, as in lstree(folder).pipe(grepFiles(matcher))";
    checkArity(who, arguments, typeof options === "string" ? 1 : 2, advice);
    checkOptions(who, options, known, { ...GREP_HINTS, recursive: advice });
    const { invert = false, onError } = options;
    checkFlag(`The invert of ${who}`, invert);
    if (onError !== undefined) checkFunction(`The onError of ${who}`, onError);
    const search = {
      matcher: compileMatcher(who, matcher),
      invert,
      settings: readSettings(who, options, known),
      onError,
    };
    const pure = search.matcher.pure && !onError;
    return (source) => deferred(async () => (await fileSearch()).searching(source, search), { pure, source });
  });
}
