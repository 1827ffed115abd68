// Says how a file would change: by a diff if both sides are text, and otherwise in one line. A diff is short, free of
// secrets, and unable to act on the terminal.

import { concat } from "@std/bytes/concat";
import { equals } from "@std/bytes/equals";
import { bold, cyan, green, red } from "@std/fmt/colors";
import { structuredPatch, type StructuredPatchHunk } from "diff";
import { canDraw, decodeUtf8, mask, maskLines, NOTHING, printable } from "../../host/mod.ts";
import { type Content, MOST_BYTES } from "./content.ts";

/** Text in a legacy encoding has some bytes that are not UTF-8. With more than this share, it is taken for binary. */
const MOST_INVALID = 1 / 3;
const SAMPLE = 4096;
/** The time and memory of a diff grow with its lines, however short they are. */
const MOST_LINES = 200_000;
const UTF16_MARKS: Record<number, string> = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" };

interface Text {
  text: string;
  encoding: string;
}

/** The lines that follow the command for a write to the file `name`. Those that are no part of a diff are comments. */
export function describeChange(name: string, present: Content | "missing", written: Content, adds: boolean): string[] {
  const isNew = present === "missing";
  const old = isNew ? { size: 0, bytes: NOTHING } : present;
  const summary = (kind: string): string[] => {
    const amount = `${written.unfinished ? "at least " : ""}${bytesIn(written)}`;
    const where = isNew ? "in a new file" : `${adds ? "added to" : "in place of"} ${bytesIn(old)}`;
    return [`# ${kind}: ${amount} ${where}${written.unfinished ? "; the rest of the source was not run" : ""}`];
  };
  if (!old.bytes || !written.bytes) return summary("too large for a diff");
  const bytes = adds ? concat([old.bytes, written.bytes]) : written.bytes;
  if (equals(old.bytes, bytes)) return [isNew ? "# a new, empty file" : "# no change"];
  const [before, after] = [textIn(old.bytes), textIn(bytes)];
  if (!before || !after) return summary("binary");
  if (hasTooManyLines(before) || hasTooManyLines(after)) return summary("too large for a diff");
  const encodings = new Set([before, after].filter((_, i) => [old.bytes!, bytes][i].length > 0).map(nameOf));
  const note = encodings.size === 1 && encodings.has("UTF-8") ? [] : [`# ${[...encodings].join(" becomes ")}`];
  return [...note, ...unifiedDiff(name, isNew ? undefined : before.text, after.text)];
}

/** `describeChange` for a file that would be made of some bytes. */
export function describeNewFile(name: string, bytes: Uint8Array): string[] {
  return describeChange(name, "missing", { size: bytes.length, ...bytes.length <= MOST_BYTES && { bytes } }, false);
}

function bytesIn({ size }: Content): string {
  return `${size.toLocaleString("en-US")} byte${size === 1 ? "" : "s"}`;
}

function hasTooManyLines({ text }: Text): boolean {
  return text.split("\n", MOST_LINES + 2).length > MOST_LINES + 1;
}

function nameOf({ text, encoding }: Text): string {
  return encoding.toUpperCase() + (text.startsWith("\ufeff") ? " with a byte order mark" : "");
}

/** Decodes bytes, unless they are binary. UTF-8 keeps its mark, without which the diff would not apply. */
function textIn(bytes: Uint8Array): Text | undefined {
  const encoding = UTF16_MARKS[bytes[0] << 8 | bytes[1]] ?? "utf-8";
  if (encoding === "utf-8" && bytes.includes(0)) return undefined;
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true, ignoreBOM: encoding === "utf-8" }).decode(bytes);
  } catch {
    if (encoding !== "utf-8") return undefined;
    text = decodeUtf8(bytes).text;
  }
  if (text.includes("\0")) return undefined;
  const invalid = text.slice(0, SAMPLE).match(/\p{Surrogate}/gu)?.length ?? 0;
  return invalid > Math.min(text.length, SAMPLE) * MOST_INVALID ? undefined : { text, encoding };
}

const CONTEXT = 3;
const TIMEOUT_MS = 250;
const MOST_SHOWN = 80;
/** In a diff that is too long, each run of removed or added lines is cut to this many, so that both kinds show. */
const LONGEST_RUN = 12;
const LONGEST_LINE = 500;
/** How many lines are compared, from the first change on, when comparing all of them takes too long. */
const WINDOW = 400;
const GAP = "…";
const COLOURS: Record<string, (text: string) => string> = { "-": red, "+": green, "@": cyan };

/** The lines of a diff from `before`, which is `undefined` for a new file, to `after`. None if they are equal. */
function unifiedDiff(name: string, before: string | undefined, after: string): string[] {
  const texts = [before ?? "", after];
  const whole = structuredPatch("", "", texts[0], after, "", "", { context: CONTEXT, timeout: TIMEOUT_MS })?.hunks;
  const { hunks, complete } = whole ? { hunks: whole, complete: true } : firstHunks(texts);
  if (hunks.length === 0) return [];
  // The real texts are compared and the masked ones shown, so a secret that changes is still a changed line.
  const masked = texts.map((text) => maskLines(text).split("\n"));
  const lines = hunks.flatMap((hunk) => linesOf(hunk, masked));
  const kept = lines.length > MOST_SHOWN ? withShortRuns(lines).slice(0, MOST_SHOWN) : lines;
  const shortened = !complete || lines.length > MOST_SHOWN || kept.some((line) => line.length > LONGEST_LINE);
  // A CR before an LF is harmless, and `patch` needs it. It is spelled out only where it might be the change.
  const allCrlf = texts.every((text) => !/(?<!\r)\n|\r$/.test(text));
  const paint = (line: string, colour?: (text: string) => string): string => colour && canDraw() ? colour(line) : line;
  const count = (sign: string): string => lines.filter((line) => line[0] === sign).length.toLocaleString("en-US");
  return [
    paint(`--- ${before === undefined ? "/dev/null" : headerName(name)}`, bold),
    paint(`+++ ${headerName(name)}`, bold),
    ...kept.map((line) => {
      const ending = allCrlf && line.endsWith("\r") ? "\r" : "";
      const text = line.length > LONGEST_LINE ? cut(line, kept) : line.slice(0, line.length - ending.length);
      return paint(printable(text), COLOURS[line[0]]) + ending;
    }),
    ...shortened ? [`# shortened: ${complete ? `+${count("+")} -${count("-")} lines in all` : "more follows"}`] : [],
  ];
}

/** The hunks at the start of the changes. Those near the window's end are left out, as that end may have made them. */
function firstHunks(texts: string[]): { hunks: StructuredPatchHunk[]; complete: boolean } {
  const [before, after] = texts.map((text) => text.split(/(?<=\n)/));
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const start = Math.max(0, same - CONTEXT);
  const [from, to] = [before, after].map((lines) => lines.slice(start, start + WINDOW).join(""));
  const complete = Math.max(before.length, after.length) <= start + WINDOW;
  const hunks = structuredPatch("", "", from, to, "", "", { context: CONTEXT }).hunks
    .filter((hunk) => complete || Math.max(hunk.oldStart, hunk.newStart) < WINDOW / 2)
    .map((hunk) => ({ ...hunk, oldStart: hunk.oldStart + start, newStart: hunk.newStart + start }));
  return { hunks, complete };
}

/** A hunk's heading and lines, whose text is taken from `before` and `after`. */
function linesOf(hunk: StructuredPatchHunk, [before, after]: string[][]): string[] {
  const range = (start: number, length: number): string => `${length === 0 ? start - 1 : start},${length}`;
  let [from, to] = [hunk.oldStart - 1, hunk.newStart - 1];
  const lines = hunk.lines.map((line) => {
    if (line[0] === "-") return `-${before[from++]}`;
    if (line[0] === "+") return `+${after[to++]}`;
    if (line[0] !== " ") return line;
    // A secret of several lines may be whole, and so masked, on one side only.
    const [old, current] = [before[from++], after[to++]];
    return ` ${old === line.slice(1) ? current : old}`;
  });
  return [`@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`, ...lines];
}

function withShortRuns(lines: string[]): string[] {
  let run = 0;
  return lines.flatMap((line, i) => {
    run = line[0] === lines[i - 1]?.[0] ? run + 1 : 1;
    return run <= LONGEST_RUN ? [line] : run === LONGEST_RUN + 1 ? [GAP] : [];
  });
}

/** A part of a long line. If a line of the other side starts alike, it is the part where the two begin to differ. */
function cut(line: string, lines: string[]): string {
  const opposite = { "-": "+", "+": "-" }[line[0]];
  const alike = lines.filter((other) => other[0] === opposite).map((other) => {
    let at = 1;
    while (at < line.length && line[at] === other[at]) at++;
    return at;
  });
  const change = Math.max(0, ...alike);
  const start = change < LONGEST_LINE ? 1 : change - LONGEST_LINE / 10;
  const end = start + LONGEST_LINE - 1;
  // A cut may leave half of a surrogate pair.
  const part = line.slice(start, end).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, "");
  return line[0] + (start > 1 ? GAP : "") + part + (end < line.length ? GAP : "");
}

/** A file's name as `patch` and `git apply` read it. */
function headerName(name: string): string {
  const masked = mask(name).replace(/^(\.\/+)+/, "");
  const escaped = printable(masked.replace(/["\\]/g, "\\$&")).replaceAll("\t", "\\t");
  return escaped === masked && !masked.includes(" ") ? masked : `"${escaped}"`;
}
