// Looks at the blocks of a tar header before modern-tar reads them, for what that library would get wrong in silence.
// It takes an entry of an unknown type for a plain file, alters names that it cannot decode, and ignores a damaged pax
// record, of which some also take it quadratic time.

import { builtin } from "../../../host/mod.ts";
import { unsound } from "../entry.ts";
import { concat } from "@std/bytes/concat";

/** The unit of a tar archive. */
export const BLOCK_BYTES = 512;

/** The most that all the headers of one entry may take. Extended attributes make the largest, at 64 KiB each. */
const MOST_HEADER_BYTES = 1 << 20;
const [SIZE_AT, TYPE_AT] = [124, 156];
/** Where the name, a link's target and the name's prefix start. */
const TEXTS_AT = [0, 157, 345];
/** The types of the headers that only describe the next: pax's, and GNU's for a long name or target. */
const EXTENSIONS = "xgLK";

/** The error for a header that makes no sense. */
export function damagedHeader(): Error {
  return unsound("it is damaged: a header of its tar data is not valid");
}

/** The bytes that some content takes in an archive. */
export function padded(size: number): number {
  return Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
}

interface NodeBuffer {
  Buffer: { from(bytes: Uint8Array): { toString(encoding: "latin1"): string } };
}

/** One character for each byte. */
function asText(bytes: Uint8Array): string {
  return builtin<NodeBuffer>("node:buffer").Buffer.from(bytes).toString("latin1");
}

/** Each record must start with its own length, and end a line there. */
function checkPaxRecords(records: string): void {
  const start = /([1-9]\d{0,7}) /y;
  for (let at = 0; at < records.length && records[at] !== "\0";) {
    start.lastIndex = at;
    at += Number(start.exec(records)?.[1]);
    if (records[at - 1] !== "\n") throw damagedHeader();
  }
}

/** The blocks that describe one entry, or the first of the empty blocks that end the archive. */
export class HeaderBlocks {
  readonly bytes: Uint8Array;
  readonly #texts: Uint8Array[];

  private constructor(bytes: Uint8Array, texts: Uint8Array[]) {
    this.bytes = bytes;
    this.#texts = texts;
  }

  /** Reads them, through a function that gives exactly so many bytes. */
  static async read(take: (length: number) => Promise<Uint8Array>): Promise<HeaderBlocks> {
    const [parts, texts]: Uint8Array[][] = [[], []];
    for (let total = 0;;) {
      const block = await take(BLOCK_BYTES);
      const type = String.fromCharCode(block[TYPE_AT]);
      if (!EXTENSIONS.includes(type)) {
        texts.push(...TEXTS_AT.map((at) => block.subarray(at, at + 3)));
        return new HeaderBlocks(parts.length > 0 ? concat([...parts, block]) : block, texts);
      }
      const [, digits] = /^ *([0-7]+)[ \0]*$/.exec(asText(block.subarray(SIZE_AT, SIZE_AT + 12))) ?? [];
      if (!digits) throw damagedHeader();
      const size = parseInt(digits, 8);
      total += BLOCK_BYTES + padded(size);
      if (total > MOST_HEADER_BYTES) throw new RangeError("the headers of one of its entries take more than 1 MiB");
      const content = await take(padded(size));
      if (type === "x" || type === "g") checkPaxRecords(asText(content.subarray(0, size)));
      else texts.push(content);
      parts.push(block, content);
    }
  }

  /** The character that gives the entry's type. */
  get type(): string {
    return String.fromCharCode(this.bytes[this.bytes.length - BLOCK_BYTES + TYPE_AT]);
  }

  /** Whether they mark the end of the archive. */
  get isEnd(): boolean {
    return this.bytes.length === BLOCK_BYTES && this.bytes.every((byte) => byte === 0);
  }

  /** Whether the library has put U+FFFD into a text, for bytes that are not UTF-8. */
  hasReplacementIn(text: string): boolean {
    if (!text.includes("\ufffd")) return false;
    const whole = asText(this.bytes);
    return text.split("/").some((name) => !whole.includes(asText(new TextEncoder().encode(name))));
  }

  /** Whether the library has taken a U+FEFF at the start of a text for a byte order mark, and dropped it. */
  hasMarkMissingFrom(decoded: string): boolean {
    return this.#texts.some((text) => text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf) &&
      !decoded.includes("\ufeff");
  }
}
