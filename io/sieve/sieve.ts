// Passes over the lines that cannot match, without decoding them.

import { NOTHING } from "../../host/mod.ts";
import type { Literals } from "../../pattern/literals.ts";
import { SIFT_BYTES } from "../text/decoder.ts";
import { type Gathered, Scanner } from "./scanner.ts";

const LF = 10;
/** Bytes that pass unsifted after a stretch of which most was kept, since sifting such text saves nothing. */
const UNSIFTED_BYTES = 1 << 23;
/** A shorter stretch says too little about the text that follows. */
const SAMPLE_BYTES = 1 << 14;

/**
 * Drops, before they are decoded, lines of UTF-8 that hold none of some texts. Decoding is most of the cost of a search.
 *
 * Each part that it gives starts with the rest of the line that the last part left unfinished, and goes on with whole
 * lines that are known to be valid. So an invalid byte can only be in a part's first line. For its line number to be
 * right, the lines dropped from a part are added to `dropped` only when the next part is asked for.
 */
export class Sieve {
  /** How many lines were dropped from the parts before the latest. */
  dropped = 0;
  /** What the latest part was made from, if it was sifted. */
  latest?: Gathered;
  readonly #scanner: Scanner | undefined;
  #rest = NOTHING;
  #space = NOTHING;
  #leftUnsifted = 0;

  constructor(literals: Literals, numbered: boolean) {
    this.#scanner = Scanner.for(literals, numbered);
  }

  /** Takes more bytes, once `next` has given `undefined`. They are needed until it does so again. */
  push(bytes: Uint8Array): void {
    this.#rest = bytes;
  }

  /** Gives the next part, which is valid until the next call. With `check`, no invalid line is dropped. */
  next(check: boolean): Uint8Array | undefined {
    this.dropped += this.latest?.dropped ?? 0;
    this.latest = undefined;
    const rest = this.#rest;
    if (rest.length === 0) return undefined;
    const window = rest.length > SIFT_BYTES ? rest.subarray(0, SIFT_BYTES) : rest;
    const first = this.#leftUnsifted > 0 ? 0 : window.indexOf(LF) + 1;
    const last = first > 0 ? window.lastIndexOf(LF) + 1 : 0;
    const gathered = first < last ? this.#scanner?.gather(window.subarray(0, last), first, check) : undefined;
    this.#rest = rest.subarray(gathered ? last : window.length);
    if (!gathered) {
      this.#leftUnsifted -= window.length;
      return window;
    }
    const { length } = gathered.bytes;
    const keptMost = length - first > 0.75 * (last - first);
    this.#leftUnsifted = keptMost && last > SAMPLE_BYTES ? UNSIFTED_BYTES : 0;
    this.latest = gathered;
    if (length > this.#space.length) this.#space = new Uint8Array(2 * length);
    this.#space.set(gathered.bytes);
    return this.#space.subarray(0, length);
  }

  /** How many lines were dropped before the line at an index of the latest part. The sieve must be numbered. */
  droppedBefore(index: number): number {
    const indexes = this.latest?.indexes;
    return this.dropped + (indexes && index > 0 ? indexes[index - 1] - (index - 1) : 0);
  }
}
