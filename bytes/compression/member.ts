import { type Engine, engineFor, type Progress } from "./engine.ts";
import type { CompressionFormat } from "./options.ts";

/** Whether a little-endian magic number is that of a zstd frame which holds no data. */
export function isSkippableFrame(magic: number): boolean {
  return magic >>> 4 === 0x184d2a5;
}

/**
 * Follows the layout of a zstd frame (RFC 8878). The native decoder does not say where a frame ends, and withholds the
 * output of a step that fails. So it is fed one section at a time.
 */
class ZstdLayout {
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
  if (isSkippableFrame(yield 4)) {
    const length = yield 4;
    yield length;
    return;
  }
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

/** The length of a gzip stream that holds nothing. */
const LEAST_GZIP_BYTES = 20;

/** Why data cannot be read when a good stream is followed by something else. */
export function trailingJunk(format: CompressionFormat): string {
  return `its ${format} data is whole, but other bytes follow its end`;
}

/** One compressed stream among those that may be concatenated. The codec of gzip goes on to the next by itself. */
export class Member {
  /** Whether the stream has ended. It may have without this being known until more input comes. */
  finished = false;
  /** Whether to step again without more input. */
  hasMore = false;
  readonly #engine: Engine;
  readonly #layout?: ZstdLayout;
  #offered = 0;

  constructor(readonly format: CompressionFormat, windowBits: number | undefined) {
    this.#engine = engineFor(format, windowBits);
    if (format === "zstd") this.#layout = new ZstdLayout();
  }

  /** Decompresses some of the input. The `error` is a cause that is fit for a message. */
  step(input: Uint8Array, output: Uint8Array): Progress | Promise<Progress> {
    const offered = input.subarray(0, this.#layout?.left);
    const progress = this.#engine.step(offered, output);
    return progress instanceof Promise ? progress.then((it) => this.#note(offered, it)) : this.#note(offered, progress);
  }

  /** At the end of the input: what is wrong with the stream, if anything. */
  async faultAtEnd(scratch: Uint8Array): Promise<string | undefined> {
    if (this.finished) return undefined;
    const truncated = `the ${this.format} data is truncated: it ends unexpectedly`;
    if (this.#layout) return truncated;
    // Not every codec reports a stream that is cut short, but none takes a further zero once its stream is complete.
    const { declined, error } = await this.#engine.step(Uint8Array.of(0), scratch);
    if (error) return this.#isJunk(error) ? trailingJunk(this.format) : truncated;
    return declined ? undefined : truncated;
  }

  /** Frees the codec. */
  close(): void {
    this.#engine.close();
  }

  #note(offered: Uint8Array, progress: Progress): Progress {
    const { consumed, hasMore, declined, error } = progress;
    const layout = this.#layout;
    const taken = error ? offered : offered.subarray(0, consumed);
    this.#offered += taken.length;
    if (taken.length > 0) layout?.advance(taken);
    this.hasMore = hasMore;
    this.finished = !hasMore && (layout ? layout.left === 0 : declined);
    return error ? { ...progress, error: this.#causeOf(error) } : progress;
  }

  #isJunk(error: string): boolean {
    return this.format === "gzip" && this.#offered >= LEAST_GZIP_BYTES && error.includes("incorrect header check");
  }

  #causeOf(error: string): string {
    if (this.#isJunk(error)) return trailingJunk(this.format);
    if (!/too much memory|invalid window size/.test(error)) return `the ${this.format} data is corrupt (${error})`;
    const bits = this.#layout?.windowBits;
    if (bits === undefined) return `its ${this.format} data needs a larger window than the option windowBits allows`;
    return `its zstd data needs a window of ${2 ** (bits - 20)} MiB, as from zstd --long=${bits}: ` +
      `allow that with Bytes.decompress({ windowBits: ${bits} })`;
  }
}
