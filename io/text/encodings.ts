// Recognises encodings, decodes them in pieces that may end within a character, and encodes them again.

import { decodeUtf8, encodeUtf8, joinBytes, NOTHING, sequenceLength } from "../../host/bytes.ts";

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

/** Encodes text, or throws a `RangeError` that names a character which the encoding cannot hold. */
export type Encoder = (text: string) => Uint8Array;

const encoders = new Map<string, Encoder>();

/** Gives the encoder for the name of a `TextDecoder` encoding. */
export function encoderFor(encoding: string): Encoder {
  if (encoding === "utf-8") return strictUtf8;
  if (!encoders.has(encoding)) {
    encoders.set(encoding, encoding.startsWith("utf-16") ? utf16(encoding) : legacy(encoding));
  }
  return encoders.get(encoding)!;
}

function unfit(encoding: string, char: string): RangeError {
  const code = char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  return new RangeError(`its encoding, ${encoding}, cannot hold ${JSON.stringify(char)} (U+${code})`);
}

function strictUtf8(text: string): Uint8Array {
  const stray = text.isWellFormed() ? null : /[\ud800-\udc7f\udd00-\udfff]/u.exec(text);
  if (stray) throw unfit("utf-8", stray[0]);
  return encodeUtf8(text);
}

function utf16(encoding: string): Encoder {
  return (text) => {
    if (!text.isWellFormed()) throw unfit(encoding, /\p{Surrogate}/u.exec(text)![0]);
    const view = new DataView(new ArrayBuffer(text.length * 2));
    for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), encoding === "utf-16le");
    return new Uint8Array(view.buffer);
  };
}

/** Inverts the platform's decoder, by decoding every sequence of one byte and every one of two. */
function legacy(encoding: string): Encoder {
  if (encoding === "iso-2022-jp") throw new RangeError("its encoding, iso-2022-jp, can be read but not written");
  const decoder = new TextDecoder(encoding);
  const codes = new Map<number, number>();
  const learn = (code: number): boolean => {
    const [char, ...more] = decoder.decode(code > 0xff ? Uint8Array.of(code >> 8, code) : Uint8Array.of(code));
    const valid = char !== "\ufffd" && more.length === 0;
    if (valid && !codes.has(char.codePointAt(0)!)) codes.set(char.codePointAt(0)!, code);
    return valid;
  };
  const leads = Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => !learn(byte));
  for (const lead of leads) for (let trail = 0x40; trail < 0xff; trail++) learn(lead << 8 | trail);
  return (text) => {
    const bytes = new Uint8Array(text.length * 2);
    let length = 0;
    for (const char of text) {
      const code = codes.get(char.codePointAt(0)!);
      if (code === undefined) throw unfit(encoding, char);
      if (code > 0xff) bytes[length++] = code >> 8;
      bytes[length++] = code;
    }
    return bytes.subarray(0, length);
  };
}
