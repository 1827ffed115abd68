import { type Engine, engineFor, type Progress } from "./engine.ts";
import type { CompressionFormat } from "./options.ts";
import { ZstdLayout } from "./zstd_layout.ts";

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
