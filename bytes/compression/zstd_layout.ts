/** Whether a little-endian magic number is that of a zstd frame which holds no data. */
export function isSkippableFrame(magic: number): boolean {
  return magic >>> 4 === 0x184d2a5;
}

/**
 * Follows the layout of a zstd frame (RFC 8878). The native decoder does not say where a frame ends, and withholds the
 * output of a step that fails. So it is fed one section at a time.
 */
export class ZstdLayout {
  /** The bytes left in the present section. It is 0 only when the frame is complete. */
  left: number;
  /** The window that the frame needs, as a power of two, once its header has passed. */
  windowBits?: number;
  readonly #sections = sections((bytes) => this.windowBits = Math.ceil(Math.log2(bytes)));
  #value = 0;
  #seen = 0;

  constructor() {
    this.left = this.#sections.next().value!;
  }

  /** Passes over bytes of the present section. */
  advance(bytes: Uint8Array): void {
    for (const byte of bytes.subarray(0, Math.max(0, 4 - this.#seen))) this.#value += byte * 256 ** this.#seen++;
    this.left -= bytes.length;
    while (this.left === 0) {
      const { done, value } = this.#sections.next(this.#value);
      if (done) return;
      [this.left, this.#value, this.#seen] = [value, 0, 0];
    }
  }
}

/** Yields the length of each section, and is told the little-endian number in its first four bytes. */
function* sections(onWindow: (bytes: number) => void): Generator<number, undefined, number> {
  if (isSkippableFrame(yield 4)) return void (yield yield 4);
  const descriptor = yield 1;
  const singleSegment = descriptor >> 5 & 1;
  const dictionaryId = [0, 1, 2, 4][descriptor & 3];
  const contentSize = [singleSegment, 2, 4, 8][descriptor >> 6];
  const window = yield 1 - singleSegment;
  yield dictionaryId;
  const size = yield contentSize;
  onWindow(singleSegment ? size : 2 ** (10 + (window >> 3)) * (1 + (window & 7) / 8));
  for (let last = 0; !last;) {
    const header = yield 3;
    const repeatsOneByte = (header >> 1 & 3) === 1;
    last = header & 1;
    yield repeatsOneByte ? 1 : header >> 3;
  }
  const hasChecksum = descriptor & 4;
  if (hasChecksum) yield 4;
}
