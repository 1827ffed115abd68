// The workings of `grepFiles`.

import { disk, isAboutEntry, type Place, placeOf } from "../../disk/mod.ts";
import { codeOf, DryRunStopped, explain, warn } from "../../host/mod.ts";
import { byHead } from "../../io/chunks.ts";
import { FileReader } from "../../io/read/file_reader.ts";
import { plainText, smallFile } from "../../io/read/small_file.ts";
import { narrow, shortcutsOf } from "../../io/shortcuts.ts";
import { isBinary } from "../../io/text/encodings.ts";
import { LineReader } from "../../io/text/line_reader.ts";
import type { ReadSettings } from "../../io/text/options.ts";
import { Splitter } from "../../io/text/splitter.ts";
import { type Literals, mayMatch } from "../../pattern/literals.ts";
import type { LineFunction } from "../../pattern/matcher.ts";
import { arrayCursor, Cursor, detach, END, later, type Move, sliceIsOver, turn, WAIT } from "../../shell/mod.ts";
import { pathIn } from "./stages.ts";

/** A line that `grepFiles` has found. */
export interface FileMatch {
  /** The file's path, as it was given. */
  path: string;
  /** The number of the line, counted from 1. */
  line: number;
  /** The line, without its ending. */
  text: string;
}

/** What to search for, and how. */
export interface Search {
  matcher: LineFunction<boolean>;
  invert: boolean;
  settings: ReadSettings;
  onError?: (error: Error, path: string) => unknown;
}

/** A file that is being searched. */
interface Open {
  place: Place;
  lines: Cursor<string>;
  /** The number of the line that was given last. */
  latestLine(): number;
}

/** Starts to read a file, unless it is plain already that it has nothing to give. */
function open(place: Place, isRegular: boolean, { matcher, invert, settings }: Search): Open | undefined {
  const { path } = place;
  const status = isRegular ? undefined : disk().stat(path);
  if (status && !status.isFile) return undefined;
  const literals = invert ? undefined : matcher.literals;
  const small = smallFile(path, status?.size);
  const plain = small && plainText(small, settings);
  if (plain === undefined) {
    return small && isBinary(small, settings) ? undefined : reading(place, small, literals, settings);
  }
  return mayMatch(literals, plain) && !plain.includes("\0") ? splitting(place, plain, literals) : undefined;
}

/** Goes through the text of a small file that is valid UTF-8. */
function splitting(place: Place, text: string, literals: Literals | undefined): Open {
  const splitter = Splitter.over(text);
  function next(): Move<string> {
    if (literals) splitter.skipTo(literals);
    return splitter.next() ?? END;
  }
  return { place, lines: new Cursor<string>({ pure: true, next }), latestLine: () => splitter.count };
}

/** Goes through a file with a reader. `small` is all of it, if it has been read already. */
function reading(
  place: Place,
  small: Uint8Array | undefined,
  literals: Literals | undefined,
  settings: ReadSettings,
): Open {
  const unlessBinary = (head: Uint8Array, whole: Cursor<Uint8Array>): Cursor<Uint8Array> =>
    isBinary(head, settings) ? arrayCursor([]) : whole;
  const bytes = small ? arrayCursor([small.slice()]) : byHead(new FileReader(place).bytes, () => true, unlessBinary);
  const reader = new LineReader(settings, { name: `${place}`, sniff: true, numbered: true });
  const lines = reader.over(bytes);
  narrow(lines, literals);
  return { place, lines, latestLine: () => reader.latestLine };
}

/** Searches the files at some paths, one after another. */
export function searching(paths: Cursor<unknown>, search: Search): Cursor<FileMatch> {
  const { isRegular } = shortcutsOf(paths);
  const { matcher: { run, pure }, invert, settings, onError } = search;
  let file: Open | undefined;

  async function skipFile(place: Place, cause: unknown): Promise<void> {
    const error = explain(cause, `read ${place}`) as Error;
    await finish();
    // That the script has run out of descriptors, say, is no fault of this file.
    if (error instanceof DryRunStopped || (codeOf(error) !== undefined && !isAboutEntry(error))) throw error;
    if (onError) await onError(error, place.given);
    else if (settings.onInvalid === "throw" && error instanceof Deno.errors.InvalidData) throw error;
    else warn(`${error.message}; skipped`);
  }

  function finish(reason?: unknown): Promise<void> | undefined {
    const lines = file?.lines;
    file = undefined;
    return lines?.closeNow(reason);
  }

  function nextIn({ place, lines, latestLine }: Open): Move<FileMatch> | undefined {
    for (;;) {
      let text;
      try {
        text = lines.take();
      } catch (error) {
        return later<FileMatch, void>(skipFile(place, error));
      }
      if (text === WAIT) return later<FileMatch, void>(lines.wait());
      if (text === END) {
        const closing = finish();
        return closing && later<FileMatch, void>(closing);
      }
      if (run(text) !== invert) return { path: place.given, line: latestLine(), text: detach(text) };
    }
  }

  function next(): Move<FileMatch> {
    for (;;) {
      const move = file && nextIn(file);
      if (move !== undefined) return move;
      if (sliceIsOver()) return later(turn());
      const item = paths.take();
      if (item === WAIT || item === END) return item as typeof WAIT | typeof END;
      const place = placeOf("grepFiles", pathIn("grepFiles", item));
      try {
        file = open(place, isRegular?.() === true, search);
      } catch (error) {
        return later(skipFile(place, error));
      }
    }
  }

  return new Cursor<FileMatch>({ source: paths, pure: pure && !onError, next, release: finish });
}
