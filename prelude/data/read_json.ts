import { explain, failure } from "../../host/errors.ts";
import type { Place } from "../../host/place.ts";
import { onDemand } from "../../host/runtime.ts";
import { FileReader } from "../../io/file_reader.ts";
import { decodeAll, type ReadSettings } from "../../io/text/decoder.ts";
import { collect } from "../../shell/sinks.ts";
import { positionIn } from "./position.ts";

const jsonc = onDemand(() => import("@std/jsonc/parse"));

/** Reads and parses a file. Most are plain JSON, for which the engine's own parser is many times faster. */
export async function readJsonAt(place: Place, settings: ReadSettings): Promise<unknown> {
  const { bytes, origin } = new FileReader(place);
  const text = decodeAll(await collect(bytes), settings, origin);
  try {
    return JSON.parse(text);
  } catch {
    const { parse } = await jsonc();
    try {
      return parse(text);
    } catch (error) {
      if (error instanceof RangeError) throw explain(error, `read ${place} as JSON`, "it is nested too deeply");
      throw failure(`read ${place} as JSON`, faultIn(text, (error as Error).message), SyntaxError);
    }
  }
}

/** Restates the parser's message. It quotes one character at most, since such files often hold passwords. */
function faultIn(text: string, message: string): string {
  if (text.trim() === "") return "it is empty";
  const position = /at position (\d+)$/.exec(message)?.[1];
  if (position === undefined) return `it ends too early, at ${positionIn(text, text.trimEnd().length)}`;
  const char = String.fromCodePoint(text.codePointAt(Number(position))!);
  const what = char === '"'
    ? "a string that is faulty, or lacks a comma or colon before it,"
    : `unexpected ${shown(char)}`;
  return `${what} at ${positionIn(text, Number(position))}`;
}

function shown(char: string): string {
  return /[\p{C}\p{Z}]/u.test(char)
    ? `U+${char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`
    : `"${char}"`;
}
