// Encodes text again in the encoding that it was read from.

import { encodeUtf8 } from "../../host/mod.ts";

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
  const longCodeOf = encoding === "gb18030" ? longCodes(decoder) : undefined;
  return (text) => {
    const bytes = new Uint8Array(text.length * 4);
    let length = 0;
    for (const char of text) {
      const code = codes.get(char.codePointAt(0)!);
      if (code !== undefined) {
        if (code > 0xff) bytes[length++] = code >> 8;
        bytes[length++] = code;
        continue;
      }
      const long = longCodeOf?.(char);
      if (!long) throw unfit(encoding, char);
      for (const byte of long) bytes[length++] = byte;
    }
    return bytes.subarray(0, length);
  };
}

/** GB18030 numbers its codes of four bytes. So many stand for the rest of the first plane, and from here on for all others. */
const [FIRST_PLANE_CODES, OTHER_PLANES_START] = [39_420, 189_000];

function longCode(number: number): number[] {
  const digit = (weight: number, base: number): number => Math.floor(number / weight) % base;
  return [0x81 + digit(12_600, 126), 0x30 + digit(1260, 10), 0x81 + digit(10, 126), 0x30 + digit(1, 10)];
}

/** Gives the four bytes of a character in GB18030, if it has such a code. */
function longCodes(decoder: TextDecoder): (char: string) => number[] | undefined {
  let firstPlane: string | undefined;
  return (char) => {
    if (char.length === 2) return longCode(OTHER_PLANES_START + char.codePointAt(0)! - 0x10000);
    firstPlane ??= decoder.decode(
      Uint8Array.from(Array.from({ length: FIRST_PLANE_CODES }, (_, i) => longCode(i)).flat()),
    );
    const number = firstPlane.indexOf(char);
    return number < 0 ? undefined : longCode(number);
  };
}
