// Big5, GB18030 and Shift JIS have several byte sequences for some characters, and a byte that is read as U+FFFD is
// lost. So what an edit leaves alone is copied from the file's bytes, and not encoded again.

import { concat } from "@std/bytes/concat";
import { equals } from "@std/bytes/equals";
import { NOTHING, tried } from "../../host/mod.ts";
import type { Encoder } from "../../io/text/encoders.ts";
import type { LineReader } from "../../io/text/line_reader.ts";
import type { ReadSettings } from "../../io/text/options.ts";
import { type Cursor, sift } from "../../shell/mod.ts";

/** Whether encoding whatever is read with these settings gives the same bytes back. */
export function isReversible({ encoding = "utf-8", onInvalid }: ReadSettings): boolean {
  return encoding.startsWith("utf-") && onInvalid !== "replace";
}

/** Follows a reader through a file, and knows the bytes of its latest line. */
export class LineBytes {
  /** The bytes of the latest line. */
  bytes: Uint8Array = NOTHING;
  /** The same, and those of its ending. */
  withEnding: Uint8Array = NOTHING;
  readonly #reader: LineReader;
  readonly #encode: Encoder;
  #unread = NOTHING;
  #arrived: Uint8Array[] = [];
  /** For each place between the latest line's characters, its offset in `bytes`, or `null` if none is needed. */
  #offsets?: number[] | null;

  constructor(reader: LineReader, encode: Encoder) {
    this.#encode = encode;
    this.#reader = reader;
  }

  /** Reads the lines in a cursor's bytes. */
  over(chunks: Cursor<Uint8Array>): Cursor<string> {
    const noted = sift(chunks, (chunk) => (this.#arrived.push(chunk), chunk), { pure: true });
    return sift(this.#reader.over(noted), (line) => (this.#advance(), line), { pure: true });
  }

  /** Whether encoding the latest line gives its bytes. */
  encodesBack(line: string): boolean {
    let encoded = NOTHING;
    tried(() => encoded = this.#encode(line));
    return equals(encoded, this.bytes);
  }

  /** Gives a part of the latest line as its own bytes, or as text if that encodes the same or is part of a character. */
  of(line: string, from: number, to: number): (string | Uint8Array)[] {
    if (from === 0 && to === line.length) return [this.bytes];
    if (this.#offsets === undefined) {
      this.#offsets = line.includes("\ufffd") || this.encodesBack(line) ? null : this.#measure();
    }
    const offsets = this.#offsets;
    if (!offsets) return [line.slice(from, to)];
    // Some byte sequences stand for a letter and its accent, and a match may end between the two.
    let [start, end] = [from, to];
    while (offsets[start] === undefined) start++;
    while (offsets[end] === undefined) end--;
    if (start > end) return [line.slice(from, to)];
    return [line.slice(from, start), this.bytes.subarray(offsets[start], offsets[end]), line.slice(end, to)];
  }

  #measure(): number[] {
    const decoder = new TextDecoder(this.#reader.decoder.encoding, { ignoreBOM: true });
    const offsets = [0];
    for (let at = 0, length = 0; at < this.bytes.length;) {
      const added = decoder.decode(this.bytes.subarray(at, ++at), { stream: true }).length;
      if (added > 0) offsets[length += added] = at;
    }
    return offsets;
  }

  #advance(): void {
    const { decoder: { encoding, mark }, splitter: { count, ending } } = this.#reader;
    if (this.#arrived.length > 0) this.#unread = concat([this.#unread, ...this.#arrived.splice(0)]);
    const unread = count === 1 && mark ? this.#unread.subarray(mark.bytes.length) : this.#unread;
    const end = ending === "" ? unread.length : endOf(unread, ending.charCodeAt(ending.length - 1), encoding);
    this.withEnding = unread.subarray(0, end);
    this.bytes = unread.subarray(0, end - ending.length * (encoding.startsWith("utf-16") ? 2 : 1));
    this.#unread = unread.subarray(end);
    this.#offsets = undefined;
  }
}

/** The offset after the first CR or LF. Only in UTF-16 can their bytes be part of another character. */
function endOf(bytes: Uint8Array, code: number, encoding: string): number {
  if (!encoding.startsWith("utf-16")) return bytes.indexOf(code) + 1;
  const low = encoding === "utf-16le" ? 0 : 1;
  let at = 0;
  while (at < bytes.length && (bytes[at + low] !== code || bytes[at + 1 - low] !== 0)) at += 2;
  return at + 2;
}
