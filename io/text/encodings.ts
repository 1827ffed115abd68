// Tells from the first bytes of a file which encoding it has, or that it is not text.

import type { ReadSettings } from "./options.ts";

/** A byte order mark. */
export interface Mark {
  encoding: string;
  bytes: readonly number[];
}

// UTF-32LE comes first, because its mark begins with that of UTF-16LE.
const MARKS: readonly Mark[] = [
  { encoding: "utf-32le", bytes: [0xff, 0xfe, 0, 0] },
  { encoding: "utf-32be", bytes: [0, 0, 0xfe, 0xff] },
  { encoding: "utf-8", bytes: [0xef, 0xbb, 0xbf] },
  { encoding: "utf-16le", bytes: [0xff, 0xfe] },
  { encoding: "utf-16be", bytes: [0xfe, 0xff] },
];

/** How many bytes `unmarkedUtf16` looks at. */
export const SAMPLE_BYTES = 512;

/** Whether more bytes could still make `head` into a mark, or into a different one. */
export function mayBecomeMark(head: Uint8Array): boolean {
  return MARKS.some(({ bytes }) => head.length < bytes.length && head.every((byte, i) => byte === bytes[i]));
}

/** The mark that `head` starts with. */
export function markOf(head: Uint8Array): Mark | undefined {
  return MARKS.find(({ bytes }) => bytes.every((byte, i) => byte === head[i]));
}

/** Names the kind of UTF-16 that bytes without a mark seem to be. Read as UTF-8 they would often pass as valid. */
export function unmarkedUtf16(head: Uint8Array): string | undefined {
  const sample = head.subarray(0, Math.min(head.length & ~1, SAMPLE_BYTES));
  if (sample.length < 4 || !sample.includes(0)) return undefined;
  const view = new DataView(sample.buffer, sample.byteOffset, sample.length);
  const lineFeeds = sample.filter((byte) => byte === 10).length;
  return ["utf-16le", "utf-16be"].find((encoding) => {
    const units = Array.from({ length: sample.length / 2 }, (_, i) => view.getUint16(i * 2, encoding === "utf-16le"));
    if (units.some((unit) => unit < 32 && ![9, 10, 12, 13, 27].includes(unit))) return false;
    // Latin, Greek, Cyrillic, Hebrew and Arabic all lie below U+0900. Text in another script is recognised by its line
    // feeds: every byte 10 must be part of one.
    const alphabetic = units.filter((unit) => unit < 0x900).length * 3 >= units.length * 2;
    const newlines = units.filter((unit) => unit === 10).length;
    return alphabetic || (units.length >= 4 && newlines > 0 && newlines === lineFeeds);
  });
}

/** How many bytes `isBinary` looks at. */
export const BINARY_PROBE_BYTES = 1 << 16;

/** Whether a file that starts with `head` is binary: it has an early NUL, and is not UTF-16 or UTF-32. */
export function isBinary(head: Uint8Array, { encoding }: ReadSettings): boolean {
  if (!head.subarray(0, BINARY_PROBE_BYTES).includes(0) || encoding?.startsWith("utf-16")) return false;
  // UTF-32, and UTF-16 without a mark, count as text, so that they get the decoder's error and are not quietly skipped.
  return (markOf(head)?.encoding ?? unmarkedUtf16(head) ?? "utf-8") === "utf-8";
}
