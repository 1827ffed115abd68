// Encodes text again in the encoding that it was read from.

import { concat } from "@std/bytes/concat";
import { encodeUtf8, NOTHING, onDemand } from "../../host/mod.ts";

/** Encodes text, or throws a `RangeError` that names a character which the encoding cannot hold. */
export type Encoder = (text: string) => Uint8Array;

const iconvLite = onDemand(() => import("iconv-lite"));

/** Gives the encoder for `"utf-8"`, `"utf-16le"` or `"utf-16be"`. */
export function encoderFor(encoding: string): Encoder {
  return encoding === "utf-8" ? strictUtf8 : utf16(encoding);
}

/** Gives the encoder for the name of any `TextDecoder` encoding. */
export async function loadEncoder(encoding: string): Promise<Encoder> {
  if (encoding.startsWith("utf-")) return encoderFor(encoding);
  if (encoding === "iso-2022-jp") {
    // What its bytes mean depends on escape sequences before them, so new text cannot be put between old bytes.
    return () => {
      throw new RangeError("its encoding, iso-2022-jp, can be read but not written");
    };
  }
  const { default: iconv } = await iconvLite();
  const isKnown: boolean = iconv.encodingExists(encoding);
  return checked(encoding, (text) => isKnown ? iconv.encode(text, encoding) : NOTHING);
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

/**
 * Characters to which iconv-lite gives a code that other programs misread: one from Hong Kong's additions to Big5, and
 * those that GB18030 gave up in 2022.
 */
const MISENCODED: Record<string, RegExp> = { big5: /\u4edd/, gb18030: /[\u9fb4-\u9fbb\ufe10-\ufe19]/ };

/** Lets through only bytes that read back as the text, since iconv-lite writes `?` for what does not fit. */
function checked(encoding: string, encode: (text: string) => Uint8Array): Encoder {
  const decoder = new TextDecoder(encoding);
  const exactly = (text: string): Uint8Array | undefined => {
    if (MISENCODED[encoding]?.test(text)) return undefined;
    const bytes = encode(text);
    return decoder.decode(bytes) === text ? bytes : undefined;
  };
  const character = (char: string): Uint8Array => {
    const bytes = exactly(char) ?? codesOf(encoding).get(char);
    if (!bytes) throw unfit(encoding, char);
    return bytes;
  };
  // Big5 has single codes for a few letters with an accent, so those are tried together.
  const letter = (text: string): Uint8Array => exactly(text) ?? concat(Array.from(text, character));
  return (text) => exactly(text) ?? concat(text.split(/(?=\P{M})/u).map(letter));
}

const codeTables = new Map<string, Map<string, Uint8Array>>();

/**
 * The characters that the decoder reads from one byte or two, each with its highest code. It knows some that iconv-lite
 * lacks, such as the euro sign of Mac Roman, the user-defined area of Shift JIS and all of x-mac-cyrillic.
 */
function codesOf(encoding: string): Map<string, Uint8Array> {
  if (codeTables.has(encoding)) return codeTables.get(encoding)!;
  const decoder = new TextDecoder(encoding);
  const codes = new Map<string, Uint8Array>();
  const learn = (...code: number[]): boolean => {
    const bytes = Uint8Array.from(code);
    const text = decoder.decode(bytes);
    if (text.includes("\ufffd")) return false;
    codes.set(text, bytes);
    return true;
  };
  for (let first = 0; first <= 0xff; first++) {
    if (!learn(first)) { for (let second = 0x40; second < 0xff; second++) learn(first, second); }
  }
  codeTables.set(encoding, codes);
  return codes;
}
