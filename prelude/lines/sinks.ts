// Lines into files and strings, and onto the script's own stdout and stderr.

import { type PathLike, placeOf } from "../../disk/mod.ts";
import { encodeUtf8, occupy } from "../../host/mod.ts";
import { borrowFrom, shortcutsOf } from "../../io/chunks.ts";
import { bytesToWrite, skippedInto } from "../../io/command_output.ts";
import { checkHandle, type WriteHandle } from "../../io/handles.ts";
import { outputMode, type OutputOptions, WRITE_THROUGH, writeToPath } from "../../io/path_writer.ts";
import { encodeLines, lineEncoder, type Printable, textOf } from "../../io/text/line_writer.ts";
import { isStandard, type StandardOutput, writeNow, writeToHandle } from "../../io/writer.ts";
import {
  arrayCursor,
  checkArity,
  checkFlag,
  checkString,
  type Cursor,
  cursorOf,
  drain,
  optionsIn,
  settledCursorOf,
  sift,
  type Source,
} from "../../shell/mod.ts";

/**
 * Writes lines to a file as UTF-8, each followed by LF. A regular file is replaced only once the whole source has
 * succeeded, so the source may read that same file. Its mode, its owner and any link to it stay. A device or a FIFO is
 * written straight to, as any file is with `{ atomic: false }`.
 *
 * A bare command as the source keeps its bytes, here and in the other sinks that write. Only text gets a missing final
 * LF. Its output is decoded if it has `encoding` or `onInvalid`, or starts with a UTF-16 byte order mark.
 *
 * Permissions: read and write to the file's folder; with `{ atomic: false }`, only write to the file.
 *
 * @example
 * ```ts
 * import { input, output, sort, uniq } from "@terrapin/shell";
 *
 * await output("words.txt", input("words.txt").pipe(sort(), uniq()));
 * ```
 */
export async function output(path: PathLike, source: Source<Printable>, options: OutputOptions = {}): Promise<void> {
  checkArity("output", arguments, 3);
  const [target, how, lines] = [
    placeOf("output", path),
    outputMode("output", options),
    settledCursorOf("output", source),
  ];
  await (skippedInto(lines, target) ??
    writeToPath(target, how, (visible) => bytesToWrite("output", lines, visible ? "arrived" : "all"), WRITE_THROUGH));
}

/**
 * Adds lines to the end of a file, which is created if it is missing, like `>>`.
 *
 * Permissions: write to the file.
 *
 * @example
 * ```ts
 * import { append, date } from "@terrapin/shell";
 *
 * await append("deploys.log", `${date().toISOString()} deployed`);
 * ```
 */
export async function append(path: PathLike, source: Source<Printable>): Promise<void> {
  checkArity("append", arguments, 2, "for several lines, pass an array");
  const [target, lines] = [placeOf("append", path), settledCursorOf("append", source)];
  await (skippedInto(lines, target, ">>") ??
    writeToPath(target, "append", () => bytesToWrite("append", lines, "arrived")));
}

/**
 * Writes lines to an open file, and leaves it open.
 *
 * Permissions: none beyond those that opened the file.
 *
 * @example
 * ```ts
 * import { ls, outhandle, writeonly } from "@terrapin/shell";
 *
 * using file = await writeonly("index.txt");
 * await outhandle(file, "Pages:");
 * await outhandle(file, ls("docs"));
 * ```
 */
export async function outhandle(file: WriteHandle, source: Source<Printable>): Promise<void> {
  checkHandle("outhandle", file, "write");
  checkArity("outhandle", arguments, 2, "for several lines, pass an array");
  const lines = cursorOf("outhandle", source);
  await (skippedInto(lines, file) ??
    writeToHandle(file, bytesToWrite("outhandle", lines, isStandard(file) ? "unseen" : "arrived")));
}

/**
 * Makes a text the whole content of a file, and adds no line ending. It replaces the file as `output` does.
 *
 * Permissions: as for `output`.
 *
 * @example
 * ```ts
 * import { writeTextFile } from "@terrapin/shell";
 *
 * await writeTextFile("state.json", JSON.stringify({ done: true }));
 * ```
 */
export async function writeTextFile(path: PathLike, text: string, options: OutputOptions = {}): Promise<void> {
  const who = "writeTextFile";
  checkString(who, text, "a string to write (output takes lines, and Bytes.output takes bytes)");
  checkArity(who, arguments, 3);
  await writeToPath(placeOf(who, path), outputMode(who, options), () => arrayCursor([encodeUtf8(text)]), WRITE_THROUGH);
}

/**
 * Gathers lines into one string, each followed by LF.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { strict } from "@terrapin/shell";
 *
 * await strict(["a", "b"]); // "a\nb\n"
 * ```
 */
export async function strict(source: Source<Printable>): Promise<string> {
  checkArity("strict", arguments, 1);
  let text = "";
  await drain(cursorOf("strict", source), (line) => void (text += textOf("strict", line) + "\n"));
  return text;
}

/** Options of `stdout` and `stderr`. */
export interface PrintOptions {
  /**
   * Prints in blocks even after callbacks, which is many times faster. The order with `echo` and `err` holds, but not
   * with `console.log`. Whatever is gathered is written before a wait, an error or an exit.
   */
  buffered?: boolean;
}

/**
 * Prints lines, in order with `echo` and `console.log`. If the reader goes away, as in `script | head -1`, it throws an
 * error that runs the script's clean-ups and then, unless it is caught, ends the script quietly with status 141. A bare
 * command keeps its bytes, as with `output`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { grep, input, stdout } from "@terrapin/shell";
 *
 * await stdout(input("app.log").pipe(grep("ERROR")));
 * await stdout(input("app.log").map((line) => line.slice(0, 80)), { buffered: true });
 * ```
 */
export function stdout(source: Source<Printable>, options?: PrintOptions): Promise<void>;
/** Prints lines. This form lets it be a callback. */
export function stdout(source: Source<Printable>): Promise<void>;
export function stdout(source: Source<Printable>): Promise<void> {
  return print("stdout", source, arguments);
}

/** Like `stdout`, but prints on stderr. Permissions: none. */
export function stderr(source: Source<Printable>, options?: PrintOptions): Promise<void>;
/** Prints lines on stderr. This form lets it be a callback. */
export function stderr(source: Source<Printable>): Promise<void>;
export function stderr(source: Source<Printable>): Promise<void> {
  return print("stderr", source, arguments);
}

async function print(who: "stdout" | "stderr", source: Source<Printable>, given: IArguments): Promise<void> {
  const { buffered } = optionsIn<PrintOptions>(who, given, 1, ["buffered"]);
  checkFlag(`The buffered of ${who}`, buffered);
  const [handle, lines] = [who === "stdout" ? Deno.stdout : Deno.stderr, cursorOf(who, source)];
  const gathers = (buffered || lines.pure) && !shortcutsOf(lines).bare;
  await (skippedInto(lines, handle) ??
    (gathers ? printGathered(who, handle, lines) : writeToHandle(handle, bytesToWrite(who, lines, "unseen"))));
}

/** Lines are held only while the source is making the next one, so only what that prints, or an exit, can come between. */
async function printGathered(who: string, handle: StandardOutput, lines: Cursor<unknown>): Promise<void> {
  const { chunks, takeGathered } = lineEncoder(who, lines, "arrived");
  let failure: { error: unknown } | undefined;
  const makeWay = (): void => {
    const gathered = takeGathered();
    try {
      if (gathered.length > 0) writeNow(handle, gathered);
    } catch (error) {
      failure ??= { error };
    }
  };
  borrowFrom(chunks);
  const leave = occupy({ makeWay });
  addEventListener("unload", makeWay);
  try {
    // A callback may have started a timer or a task, whose output must not overtake a block that is half written.
    await (lines.pure ? writeToHandle(handle, chunks) : drain(chunks, (chunk) => writeNow(handle, chunk)));
  } finally {
    leave();
    removeEventListener("unload", makeWay);
  }
  if (failure) throw failure.error;
}

/** Serves for every line that is short enough, since a new array costs more than the write. */
let lineSpace: Uint8Array | undefined;

function printLine(who: string, handle: StandardOutput, line: Printable, given: IArguments): void {
  checkArity(who, given, 1, "join the parts in one string");
  const text = textOf(who, line) + "\n";
  lineSpace ??= new Uint8Array(1 << 13);
  writeNow(handle, encodeUtf8(text, 3 * text.length <= lineSpace.length ? lineSpace : undefined));
}

/** Prints one line on stdout, at once and exactly as it is. Permissions: none. */
export function echo(line: Printable = ""): void {
  printLine("echo", Deno.stdout, line, arguments);
}

/** Prints one line on stderr, at once and exactly as it is. Permissions: none. */
export function err(line: Printable = ""): void {
  printLine("err", Deno.stderr, line, arguments);
}

/**
 * Prints items of any type, each in full and as it would be written in code, so a string gets quotes.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { nl, select, view } from "@terrapin/shell";
 *
 * await view(select(["a"]).pipe(nl())); // [ 0, "a" ]
 * ```
 */
export async function view(source: Source<unknown>): Promise<void> {
  checkArity("view", arguments, 1);
  const style: Deno.InspectOptions = {
    colors: Deno.stdout.isTerminal() && !Deno.noColor,
    compact: true,
    breakLength: Infinity,
    depth: Infinity,
    iterableLimit: Infinity,
    strAbbreviateSize: Infinity,
  };
  const shown = sift(cursorOf("view", source), (item) => Deno.inspect(item, style), { pure: true });
  await writeToHandle(Deno.stdout, encodeLines("view", shown, "unseen"));
}
