// Lines into files and strings.

import { type PathLike, placeOf } from "../../disk/mod.ts";
import { encodeUtf8 } from "../../host/mod.ts";
import { checkHandle, type WriteHandle } from "../../io/handles.ts";
import { type Printable, textOf } from "../../io/text/line_writer.ts";
import { bytesToWrite, skippedInto } from "../../io/write/command_output.ts";
import { isStandard, writeToHandle } from "../../io/write/handle_writer.ts";
import { outputMode, type OutputOptions, WRITE_THROUGH, writeToPath } from "../../io/write/path_writer.ts";
import {
  arrayCursor,
  checkArity,
  checkString,
  cursorOf,
  drain,
  settledCursorOf,
  type Source,
} from "../../shell/mod.ts";
import { warningOfJoin } from "./unfinished_line.ts";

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
    writeToPath(target, how, (visible) => bytesToWrite("output", lines, visible ? "arrived" : "all"), {
      advice: WRITE_THROUGH,
    }));
}

/**
 * Adds lines to the end of a file, which is created if it is missing, like `>>`. If the file's last line has no
 * ending, the first new line joins it, with a warning; `ensureLine` ends that line first.
 *
 * Permissions: write to the file. The warning is given only if the script may read it too.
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
    writeToPath(target, "append", () => warningOfJoin(target, bytesToWrite("append", lines, "arrived"))));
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
  await writeToPath(placeOf(who, path), outputMode(who, options), () => arrayCursor([encodeUtf8(text)]), {
    advice: WRITE_THROUGH,
  });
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
