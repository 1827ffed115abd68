// Text back into the encoding that it was read from. The platform encodes only UTF-8.

import { encodeUtf8 } from "../../temp/utf8.ts";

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
