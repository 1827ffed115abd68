// Turns bytes into text: the options for that, the recognising of encodings, and the decoding of pieces that may end
// within a character.

import { decodeUtf8, failure, joinBytes, NOTHING, sequenceLength, warn } from "../../host/mod.ts";
import { checkCount, checkOptions, refuse } from "../../shell/mod.ts";

/** How bytes are read as text. */
export interface ReadOptions {
  /** Any `TextDecoder` label, such as `"windows-1252"`. A byte order mark overrides it. Default: UTF-8. */
  encoding?: string;
  /**
   * What becomes of a byte that is not valid: `"keep"` carries it as a lone surrogate that is written back as the same
   * byte, `"replace"` gives U+FFFD, and `"throw"` fails. The default keeps it, with one warning on stderr. Only UTF-8
   * can keep bytes; in any other encoding they throw unless they are replaced.
   */
  onInvalid?: "keep" | "replace" | "throw";
  /** The most characters (UTF-16 code units) in a line. A longer one is an error. Default: 64 MiB. */
  maxLineLength?: number;
}

/** Checked `ReadOptions`. */
export interface ReadSettings {
  /** The encoding's own name, if one was given. */
  encoding: string | undefined;
  onInvalid: "keep" | "replace" | "throw" | "warn";
  maxLineLength: number;
}

/** The names in `ReadOptions`. */
export const READ_OPTIONS: readonly (keyof ReadOptions)[] = ["encoding", "onInvalid", "maxLineLength"];

/** How text is read when no option is given. */
export const USUAL_READING: ReadSettings = { encoding: undefined, onInvalid: "warn", maxLineLength: 64 * 1024 * 1024 };

/** Checks the reading options that were passed to `who`. `known` lists every option that `who` has. */
export function readSettings(who: string, options: ReadOptions, known: readonly string[] = READ_OPTIONS): ReadSettings {
  checkOptions(who, options, known);
  const { encoding, onInvalid, maxLineLength = USUAL_READING.maxLineLength } = options;
  checkCount(`The maxLineLength of ${who}`, maxLineLength, 1);
  if (onInvalid !== undefined && !["keep", "replace", "throw"].includes(onInvalid)) {
    refuse(`The onInvalid of ${who}`, '"keep", "replace" or "throw"', onInvalid);
  }
  return {
    encoding: encoding === undefined ? undefined : nameOf(who, encoding),
    onInvalid: onInvalid ?? USUAL_READING.onInvalid,
    maxLineLength,
  };
}

function nameOf(who: string, label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return refuse(`The encoding of ${who}`, 'a TextDecoder label, such as "windows-1252" or "utf-16le"', label);
  }
}

/** Where bytes come from. */
export interface Origin {
  /** What messages call it. */
  name: string;
  /** Whether to look out for UTF-16 without a byte order mark, which holds text back until its first line is whole. */
  sniff: boolean;
  /** Whether another reader may go on where this one stops, so that no line may be dropped ahead of need. */
  shared?: boolean;
  /** Whether each line's number is wanted, even where others are dropped. */
  numbered?: boolean;
}

/** The most bytes whose lines can be dropped at once. */
export const SIFT_BYTES = 1 << 18;

/** A byte order mark. */
interface Mark {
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
function mayBecomeMark(head: Uint8Array): boolean {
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
interface Decoded {
  text: string;
  faultAt: number;
}

/** Decodes the pieces of one text. */
interface Codec {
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

/**
 * How much is decoded at once. The piece in use is alive at each garbage collection, which makes V8 grow its heap, while
 * smaller pieces are slower.
 */
const PIECE_BYTES = 12 * 1024;

/**
 * Turns bytes into pieces of text by the reading rules. An invalid byte is reported only when the text after it is
 * asked for, so an error comes after the good lines, and a reader that stops early hears of nothing beyond its end.
 */
export class Decoder {
  /** The encoding in use. It is settled when the first text is given. */
  encoding: string;
  /** The byte order mark that was dropped. */
  mark: Mark | undefined;
  /** Whether `end` has been called. */
  ended = false;
  readonly #settings: ReadSettings;
  readonly #origin: Origin;
  readonly #lineNumber: () => number;
  #codec?: Codec;
  #bytes = NOTHING;
  #flushed = false;
  /** The text from an invalid byte on, which has yet to be reported. */
  #fault?: string;
  #silent: boolean;

  /** `lineNumber` tells which line the text given so far ends in. */
  constructor(settings: ReadSettings, origin: Origin, lineNumber: () => number) {
    this.#settings = settings;
    this.#origin = origin;
    this.#lineNumber = lineNumber;
    this.encoding = settings.encoding ?? "utf-8";
    this.#silent = settings.onInvalid === "keep";
  }

  /** Whether an invalid byte would still be reported. */
  get mindsFaults(): boolean {
    return !this.#silent && this.#settings.onInvalid !== "replace";
  }

  /** Takes more bytes. They are needed until `next` gives `undefined`. */
  push(bytes: Uint8Array): void {
    this.#bytes = this.#bytes.length === 0 ? bytes : joinBytes([this.#bytes, bytes]);
  }

  /** Learns that no more bytes will come. */
  end(): void {
    this.ended = true;
  }

  /** Gives the next piece of text, or `undefined` if that takes more bytes or there is none. */
  next(): string | undefined {
    if (this.#fault !== undefined) return this.#passFault(this.#fault);
    const codec = this.#codec ??= this.#chooseCodec();
    if (!codec || (this.#bytes.length === 0 && (!this.ended || this.#flushed))) return undefined;
    const piece = this.#bytes.subarray(0, PIECE_BYTES);
    this.#bytes = piece.length < this.#bytes.length ? this.#bytes.subarray(piece.length) : NOTHING;
    this.#flushed = this.ended && this.#bytes.length === 0;
    const { text, faultAt } = codec.decode(piece, this.#flushed);
    if (faultAt < 0 || (this.#silent && this.encoding === "utf-8")) return text;
    this.#fault = text.slice(faultAt);
    return text.slice(0, faultAt);
  }

  /** What has been pushed but not given out: some text, and the number of bytes that have yet to be looked at. */
  get unread(): { text: string; undecoded: number } {
    return { text: this.#fault ?? "", undecoded: this.#bytes.length };
  }

  #chooseCodec(): Codec | undefined {
    const head = this.#bytes;
    const mark = markOf(head);
    const sniff = this.#origin.sniff && !mark && this.#settings.encoding === undefined;
    if (!this.ended && (mayBecomeMark(head) || (sniff && head.length < SAMPLE_BYTES && !head.includes(10)))) {
      this.#bytes = Uint8Array.from(head);
      return undefined;
    }
    const unmarked = sniff && unmarkedUtf16(head);
    if (unmarked) {
      throw this.#refusal(
        `it looks like UTF-16 without a byte order mark: pass { encoding: "${unmarked}" }, ` +
          'or { encoding: "utf-8" } to read it as it is',
      );
    }
    if (mark?.encoding.startsWith("utf-32")) {
      throw this.#refusal("it is UTF-32, which is not supported: convert it first, as with iconv -f UTF-32 -t UTF-8");
    }
    this.mark = mark;
    this.encoding = mark?.encoding ?? this.encoding;
    this.#bytes = mark ? Uint8Array.from(head.subarray(mark.bytes.length)) : head;
    return codecFor(this.encoding, this.#settings.onInvalid === "replace");
  }

  #passFault(text: string): string {
    const problem = `line ${this.#lineNumber()} is not valid ${this.encoding.toUpperCase()}`;
    const advice = 'if the text has another encoding, pass it, as in { encoding: "windows-1252" }';
    if (this.#settings.onInvalid === "throw" || this.encoding !== "utf-8") {
      throw this.#refusal(`${problem}: ${advice}; { onInvalid: "replace" } reads past the fault`);
    }
    const binary = "if it is not text, read it with Bytes, as in Bytes.input or Bytes.inproc";
    warn(`in ${this.#origin.name}, ${problem}; such bytes are kept as they are: ${advice}; ${binary}`);
    this.#silent = true;
    this.#fault = undefined;
    return text;
  }

  #refusal(cause: string): Error {
    return failure(`read ${this.#origin.name}`, cause, Deno.errors.InvalidData);
  }
}

/** How often a character occurs in a stretch of text. */
export function occurrences(text: string, char: string, from: number = 0, to: number = text.length): number {
  let count = 0;
  for (let at = text.indexOf(char, from); at >= 0 && at < to; at = text.indexOf(char, at + 1)) count++;
  return count;
}

/** Decodes a whole text, with its line endings as they are. */
export function decodeAll(chunks: readonly Uint8Array[], settings: ReadSettings, origin: Origin): string {
  let text = "";
  const decoder = new Decoder(settings, origin, () => 1 + (occurrences(text, "\n") || occurrences(text, "\r")));
  for (let i = 0; i <= chunks.length; i++) {
    if (i < chunks.length) decoder.push(chunks[i]);
    else decoder.end();
    for (let piece = decoder.next(); piece !== undefined; piece = decoder.next()) {
      try {
        text += piece;
      } catch {
        throw failure(`read ${origin.name}`, "it is too long for one string: stream its lines instead", RangeError);
      }
    }
  }
  return text;
}
