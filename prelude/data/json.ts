// Reads and writes JSON files.

import { detect, LF } from "@std/fs/eol";
import { hasSkipped, isSpared, type Place, streamAt } from "../../disk/mod.ts";
import { attempt, explain, failure, onDemand, tried, warn } from "../../host/mod.ts";
import { FileReader } from "../../io/file_reader.ts";
import { writeToPath } from "../../io/path_writer.ts";
import { decodeAll, markOf, type ReadSettings, readSettings, unmarkedUtf16 } from "../../io/text/decoder.ts";
import { encoderFor } from "../../io/text/encoders.ts";
import { arrayCursor, collect } from "../../shell/mod.ts";

/** Names the line and column of an index in a text, both counted from 1, as an editor shows them. */
function positionIn(text: string, index: number): string {
  let line = 1;
  let column = 1;
  for (let at = 0; at < index; at += text.codePointAt(at)! > 0xffff ? 2 : 1) {
    const endsLine = text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n");
    line += Number(endsLine);
    column = endsLine ? 1 : column + 1;
  }
  return `line ${line}, column ${column}`;
}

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

// Gives JSON the layout of the text that it replaces.

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source;
const SPACES = new RegExp(`(${STRING})|\\s+`, "g");
const STRUCTURE = new RegExp(`${STRING}|[[\\]{},\\r\\n]`, "g");

/** Where an array or an object stands in a text, and the keys that lead to it. */
interface Span {
  route: string;
  start: number;
  end: number;
  isOneLine: boolean;
}

/** Lays out JSON that is indented by tabs. */
function laidOutLike(old: string, json: string): string {
  const ending = detect(old) ?? (old.includes("\r") ? "\r" : LF);
  const body = old.trim();
  const last = body === "" || /[\r\n]/.test(old.slice(old.trimEnd().length)) ? ending : "";
  const showsLayout = /^[[{]\s*[^\s\]}]/.test(body);
  if (showsLayout && !/[\r\n]/.test(body)) return compact(json) + last;
  const indent = showsLayout ? /[\r\n]([ \t]+)\S/.exec(body)?.[1] ?? "" : "  ";
  return withOldLines(body, json).replace(/\n\t*/g, (start) => ending + indent.repeat(start.length - 1)) + last;
}

function compact(json: string): string {
  return json.replace(SPACES, "$1");
}

/** Puts back each array and object that stood on one line and has not changed, so that a diff shows only changes. */
function withOldLines(old: string, json: string): string {
  const lines = new Map<string, string>();
  for (const { route, start, end, isOneLine } of spansIn(old)) {
    if (isOneLine && end - start > 2) lines.set(route, old.slice(start, end));
  }
  if (lines.size === 0) return json;
  let [result, done] = ["", 0];
  for (const { route, start, end } of spansIn(json)) {
    const line = start < done ? undefined : lines.get(route);
    if (line === undefined || compact(line) !== compact(json.slice(start, end))) continue;
    result += json.slice(done, start) + line;
    done = end;
  }
  return result + json.slice(done);
}

/** The arrays and objects of a text, each before those that it holds. */
function spansIn(text: string): Span[] {
  const spans: Span[] = [];
  const open: { span: Span; key: string | number | undefined }[] = [];
  let lastBreak = -1;
  for (const { 0: token, index } of text.matchAll(STRUCTURE)) {
    const inner = open.at(-1);
    if (token === "\n" || token === "\r") lastBreak = index;
    else if (token === "[" || token === "{") {
      const span = { route: inner ? `${inner.span.route}/${inner.key}` : "", start: index, end: 0, isOneLine: false };
      spans.push(span);
      open.push({ span, key: token === "[" ? 0 : undefined });
    } else if (!inner) continue;
    else if (token === ",") inner.key = typeof inner.key === "number" ? inner.key + 1 : undefined;
    else if (token[0] === '"') inner.key ??= token;
    else Object.assign(open.pop()!.span, { end: index + 1, isOneLine: lastBreak < inner.span.start });
  }
  return spans;
}

/** Strings, the openings of comments, and numbers. */
const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"?|\/[/*]|-?\d[\d.e+-]*/gi;

/** The file that is to be replaced. */
interface Old {
  text: string;
  encoding: string;
  hasMark: boolean;
}

/** Writes JSON that is indented by tabs in the layout of the file that it replaces. */
export async function writeJsonAt(place: Place, json: string): Promise<void> {
  const old = oldFileAt(place);
  const loss = lossFrom(old.text, json);
  // In a dry run, the file may be there only because its removal was skipped.
  if (loss && hasSkipped() && isSpared({ targets: [place] })) {
    warn(`a real run refuses to write to ${place} if that is still as it is now, since ${loss} would be lost`);
  } else if (loss) {
    const advice = "edit it with inplace, or remove it first";
    throw failure(`write to ${place}`, `${loss} would be lost: ${advice}`, Deno.errors.InvalidData);
  }
  const text = laidOutLike(old.text, old.text.isWellFormed() ? json : withKeptBytes(json));
  const bytes = encoderFor(old.encoding)(old.hasMark ? `\ufeff${text}` : text);
  await writeToPath(place, "replace", () => arrayCursor([bytes]));
}

function oldFileAt(place: Place): Old {
  const { path } = place;
  let isFile = false;
  // Whatever keeps this from looking keeps the writer from writing too, and that says why.
  if (streamAt(path) === undefined) tried(() => isFile = Deno.statSync(path).isFile);
  if (!isFile) return { text: "", encoding: "utf-8", hasMark: false };
  const bytes = attempt(`read ${place}`, () => Deno.readFileSync(path));
  const mark = markOf(bytes);
  const unmarked = mark ? undefined : unmarkedUtf16(bytes);
  const encoding = mark?.encoding ?? unmarked ?? "utf-8";
  const settings = readSettings("writeJson", {
    encoding: unmarked,
    onInvalid: encoding === "utf-8" ? "keep" : "replace",
  });
  return { text: decodeAll([bytes], settings, { name: `${place}`, sniff: false }), encoding, hasMark: !!mark };
}

/** Names the first thing in the old text that a JavaScript value cannot carry over into the new. */
function lossFrom(old: string, json: string): string | undefined {
  if (!/\/[/*]|\d{16}/.test(old)) return undefined;
  let kept: Set<string> | undefined;
  for (const { 0: token, index } of old.matchAll(TOKENS)) {
    if (token[0] === "/") return `the comment at ${positionIn(old, index)}`;
    if (!/^-?\d{16,}$/.test(token) || String(Number(token)) === token) continue;
    kept ??= new Set(json.match(TOKENS));
    if (!kept.has(token)) return `the digits of the long integer at ${positionIn(old, index)}`;
  }
}

/** `readJson` carries a byte that is not UTF-8 as a lone surrogate, which `JSON.stringify` spells out. */
function withKeptBytes(json: string): string {
  return json.replace(
    /\\(?:u(dc[89a-f][\da-f])|.)/g,
    (all, code) => code ? String.fromCharCode(parseInt(code, 16)) : all,
  );
}
