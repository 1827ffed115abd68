import { encodeUtf8 } from "../../host/bytes.ts";
import { scanner } from "./scanner.ts";

const LF = 10;
const LONGEST_PROBE = 64;
/** Pieces that pass unsifted at the start, so that a small file does not pay for setting up the scanner. */
const FIRST_PIECES = 8;
/** Pieces that pass unsifted after one of which much was kept, since sifting such text costs more than it saves. */
const RESTING_PIECES = 256;

/**
 * Drops, before they are decoded, lines of UTF-8 that cannot hold some text. Decoding is most of the cost of a search.
 * It keeps every line that is not ASCII, so that invalid bytes are still noticed, and both ends of each piece.
 */
export class Sieve {
  readonly #needle: Uint8Array;
  #resting = FIRST_PIECES;

  constructor(needle: string) {
    this.#needle = encodeUtf8(needle).subarray(0, LONGEST_PROBE);
  }

  /** Whether the next piece will be sifted. */
  get isActive(): boolean {
    return this.#resting <= 0;
  }

  /** Gives what is left of a piece, which stays valid until the next call on any sieve, and the lines dropped. */
  sift(piece: Uint8Array): { kept: Uint8Array; dropped: number } | undefined {
    if (this.#resting-- > 0) return undefined;
    const [first, last] = [piece.indexOf(LF) + 1, piece.lastIndexOf(LF) + 1];
    const scan = first < last && scanner();
    if (!scan) return undefined;
    const { bytes, find, count } = scan;
    const needle = this.#needle;
    const [toB, toC] = [needle.length >> 1, needle.length - 1];
    bytes.set(piece.subarray(0, last));
    bytes.fill(0, last, last + 16);
    let dropped = count(first, last);
    let length = first;
    for (let at = first; (at = find(at, last, needle[0], needle[toB], needle[toC], toB, toC)) < last; dropped--) {
      while (bytes[at - 1] !== LF) at--;
      do bytes[length++] = bytes[at]; while (bytes[at++] !== LF);
    }
    bytes.set(piece.subarray(last), length);
    if (length * 3 > last) this.#resting = RESTING_PIECES;
    return { kept: bytes.subarray(0, length + piece.length - last), dropped };
  }
}
