// Says how a file would change: by a diff if both sides are text, and otherwise in one line.

import { concat } from "@std/bytes/concat";
import { equals } from "@std/bytes/equals";
import { decodeUtf8, NOTHING } from "../../host/mod.ts";
import { withCommas } from "./numbers.ts";
import { unifiedDiff } from "./unified_diff.ts";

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

/** The most bytes that are compared. */
export const MOST_COMPARED = 1 << 22;

/** Some bytes, or only their number if there are too many. */
export interface Sample {
  size: number;
  bytes?: Uint8Array;
  /** Whether the source had not ended at `size`. */
  unfinished?: boolean;
}

/** How a file changes. */
export interface Description {
  /** What follows the command. The lines that are no part of a diff are comments. */
  lines: string[];
  /** The numbers of added and removed lines, if there is a diff. */
  counts?: string;
}

/** Describes a write to the file `name`, which with `adds` goes after what is present. */
export function describeChange(name: string, present: Sample | "missing", written: Sample, adds: boolean): Description {
  const isNew = present === "missing";
  const old = isNew ? { size: 0, bytes: NOTHING } : present;
  const summary = (kind: string): Description => {
    const amount = `${written.unfinished ? "at least " : ""}${bytesIn(written)}`;
    const where = isNew ? "in a new file" : `${adds ? "added to" : "in place of"} ${bytesIn(old)}`;
    return {
      lines: [`# ${kind}: ${amount} ${where}${written.unfinished ? "; the rest of the source was not run" : ""}`],
    };
  };
  if (!old.bytes || !written.bytes) return summary("too large for a diff");
  const bytes = adds ? concat([old.bytes, written.bytes]) : written.bytes;
  if (equals(old.bytes, bytes)) return { lines: [isNew ? "# a new, empty file" : "# no change"] };
  const [before, after] = [textIn(old.bytes), textIn(bytes)];
  if (!before || !after) return summary("binary");
  if (hasTooManyLines(before) || hasTooManyLines(after)) return summary("too large for a diff");
  const encodings = new Set([before, after].filter((_, i) => [old.bytes!, bytes][i].length > 0).map(nameOf));
  const note = encodings.size === 1 && encodings.has("UTF-8") ? [] : [`# ${[...encodings].join(" becomes ")}`];
  const { lines, counts } = unifiedDiff(name, isNew ? undefined : before.text, after.text);
  return { lines: [...note, ...lines], counts };
}

function bytesIn({ size }: Sample): string {
  return `${withCommas(size)} byte${size === 1 ? "" : "s"}`;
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
