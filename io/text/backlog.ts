import { concat } from "@std/bytes/concat";

const [LF, CR] = [10, 13];

/**
 * The latest bytes that a reader of lines has taken, kept so that those it has not used can be handed on as they came.
 * Encoding their text again would not do: a decoder may replace bytes, hold some back, or give one character for two
 * different codes.
 */
export class Backlog {
  #chunks: Uint8Array[] = [];
  #total = 0;
  #lines = 0;

  /** Keeps a chunk. `lines` is how many had been given when it was needed. */
  add(chunk: Uint8Array, lines: number): void {
    // A line ended in the latest chunk, so older chunks are used up. One more is kept, since the two bytes of a line
    // ending in UTF-16 may have arrived apart.
    if (lines !== this.#lines) this.#chunks = this.#chunks.slice(-2);
    if (chunk.length > 0) this.#chunks.push(chunk);
    this.#total += chunk.length;
    this.#lines = lines;
  }

  /** The bytes of `text`, which follows a line ending, and all after it. The last `undecoded` bytes are not in `text`. */
  from(text: string, undecoded: number, encoding: string): Uint8Array {
    const bytes = concat(this.#chunks);
    const view = new DataView(bytes.buffer);
    const width = encoding.startsWith("utf-16") ? 2 : 1;
    // In every encoding, CR and LF are units of their own that never stand within another character.
    let endings = text.match(/[\r\n]/g)?.length ?? 0;
    for (let at = bytes.length - undecoded - (this.#total - undecoded) % width; at >= width; at -= width) {
      const unit = width === 1 ? bytes[at - 1] : view.getUint16(at - 2, encoding === "utf-16le");
      if ((unit === LF || unit === CR) && endings-- === 0) return bytes.subarray(at);
    }
    return bytes;
  }
}
