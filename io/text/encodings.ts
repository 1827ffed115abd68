// Recognises encodings, and decodes them in pieces that may end within a character.

import { decodeUtf8, joinBytes, NOTHING, sequenceLength } from "../../host/bytes.ts";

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
    // Alphabets lie low in Unicode. For any other script, the line feeds have to give it away.
    const alphabetic = units.filter((unit) => unit < 0x900).length * 3 >= units.length * 2;
    const newlines = units.filter((unit) => unit === 10).length;
    return alphabetic || (units.length >= 4 && newlines > 0 && newlines === lineFeeds);
  });
}

/** Text, and the index in it of the first sign of an invalid byte, or -1. */
export interface Decoded {
  text: string;
  faultAt: number;
}

/** Decodes the pieces of one text. */
export interface Codec {
  decode(piece: Uint8Array, last: boolean): Decoded;
  /** The start of a character that is held back, if the codec can tell. */
  held: Uint8Array;
}

/** Makes a codec. With `replace`, invalid bytes become U+FFFD and are no fault. */
export function codecFor(encoding: string, replace: boolean): Codec {
  return encoding === "utf-8" ? new Utf8Codec(replace) : platformCodec(encoding, replace);
}

/** Cuts pieces at character boundaries, because `TextDecoder` is several times faster when it does not stream. */
class Utf8Codec implements Codec {
  held: Uint8Array = NOTHING;
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });

  constructor(readonly replace: boolean) {}

  decode(piece: Uint8Array, last: boolean): Decoded {
    const bytes = this.held.length === 0 ? piece : joinBytes([this.held, piece]);
    const end = last ? bytes.length : lastBoundary(bytes);
    this.held = end === bytes.length ? NOTHING : Uint8Array.from(bytes.subarray(end));
    const text = this.#decoder.decode(bytes.subarray(0, end));
    return this.replace || !text.includes("\ufffd") ? { text, faultAt: -1 } : decodeUtf8(bytes.subarray(0, end));
  }
}

function lastBoundary(bytes: Uint8Array): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if ((byte & 0xc0) !== 0x80) return sequenceLength(byte) > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** A strict decoder gives nothing of a piece that has a fault, so a lenient one beside it supplies the text. */
function platformCodec(encoding: string, replace: boolean): Codec {
  const lenient = new TextDecoder(encoding, { ignoreBOM: true });
  const strict = replace ? undefined : new TextDecoder(encoding, { ignoreBOM: true, fatal: true });
  return {
    held: NOTHING,
    decode(piece, last): Decoded {
      const text = lenient.decode(piece, { stream: !last });
      try {
        strict?.decode(piece, { stream: !last });
        return { text, faultAt: -1 };
      } catch {
        return { text, faultAt: Math.max(0, text.indexOf("\ufffd")) };
      }
    },
  };
}
