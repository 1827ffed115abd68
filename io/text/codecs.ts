// Decodes pieces of bytes, which may end within a character.

import { concat } from "@std/bytes/concat";
import { decodeUtf8, NOTHING, sequenceLength } from "../../host/mod.ts";

/** Text, and the index in it of the first sign of an invalid byte, or -1. */
interface Decoded {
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
    const bytes = this.held.length === 0 ? piece : concat([this.held, piece]);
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

/** Runs two decoders side by side. The strict one finds invalid bytes but then gives no text, so the other gives it. */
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
