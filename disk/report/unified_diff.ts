// A diff that is short, free of secrets, and unable to act on the terminal.

import { bold, cyan, green, red } from "@std/fmt/colors";
import { structuredPatch, type StructuredPatchHunk } from "diff";
import { canDraw, mask, maskLines, printable } from "../../host/mod.ts";
import { withCommas } from "./numbers.ts";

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

/** A diff from `before`, which is `undefined` for a new file, to `after`. It has no lines if they are equal. */
export function unifiedDiff(
  name: string,
  before: string | undefined,
  after: string,
): { lines: string[]; counts?: string } {
  const texts = [before ?? "", after];
  const whole = structuredPatch("", "", texts[0], after, "", "", { context: CONTEXT, timeout: TIMEOUT_MS })?.hunks;
  const { hunks, complete } = whole ? { hunks: whole, complete: true } : firstHunks(texts);
  if (hunks.length === 0) return { lines: [] };
  // The real texts are compared and the masked ones shown, so a secret that changes is still a changed line.
  const masked = texts.map((text) => maskLines(text).split("\n"));
  const lines = hunks.flatMap((hunk) => linesOf(hunk, masked));
  const kept = lines.length > MOST_SHOWN ? withShortRuns(lines).slice(0, MOST_SHOWN) : lines;
  const shortened = !complete || lines.length > MOST_SHOWN || kept.some((line) => line.length > LONGEST_LINE);
  // A CR before an LF is harmless, and `patch` needs it. It is spelled out only where it might be the change.
  const allCrlf = texts.every((text) => !/(?<!\r)\n|\r$/.test(text));
  const paint = (line: string, colour?: (text: string) => string): string => colour && canDraw() ? colour(line) : line;
  const count = (sign: string): string => withCommas(lines.filter((line) => line[0] === sign).length);
  const counts = `${complete ? "" : "at least "}+${count("+")} -${count("-")}`;
  const shown = [
    paint(`--- ${before === undefined ? "/dev/null" : headerName(name)}`, bold),
    paint(`+++ ${headerName(name)}`, bold),
    ...kept.map((line) => {
      const ending = allCrlf && line.endsWith("\r") ? "\r" : "";
      const text = line.length > LONGEST_LINE ? cut(line, kept) : line.slice(0, line.length - ending.length);
      return paint(printable(text), COLOURS[line[0]]) + ending;
    }),
    ...shortened ? [`# shortened: ${complete ? `${counts} lines in all` : "more follows"}`] : [],
  ];
  return { lines: shown, counts };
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
