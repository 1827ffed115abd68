// Turns bytes into text, and reports those that are not valid.

import { concat } from "@std/bytes/concat";
import { failure, NOTHING, warn } from "../../host/mod.ts";
import { type Codec, codecFor } from "./codecs.ts";
import { type Mark, markOf, mayBecomeMark, SAMPLE_BYTES, unmarkedUtf16 } from "./encodings.ts";
import type { ReadSettings } from "./options.ts";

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

/** The most bytes that the sieve looks through at once for lines to drop. */
export const SIFT_BYTES = 1 << 18;

/**
 * How much is decoded at once. Smaller pieces are slower. Larger ones cost memory: the piece in use survives each garbage
 * collection, and V8 grows its heap by how much survives.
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
  get reportsFaults(): boolean {
    return !this.#silent && this.#settings.onInvalid !== "replace";
  }

  /** Takes more bytes. They are needed until `next` gives `undefined`. */
  push(bytes: Uint8Array): void {
    this.#bytes = this.#bytes.length === 0 ? bytes : concat([this.#bytes, bytes]);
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
