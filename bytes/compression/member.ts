import { NOTHING } from "../../host/bytes.ts";
import { Engine, type Progress } from "./engine.ts";
import type { CompressionFormat } from "./options.ts";
import { ZstdLayout } from "./zstd_layout.ts";

/** One compressed stream among those that may be concatenated. */
export class Member {
  /** Whether the stream has ended. It may have without this being known until more input comes. */
  finished = false;
  /** Whether more output is ready without more input. */
  cramped = false;
  readonly #engine: Engine;
  readonly #layout?: ZstdLayout;

  constructor(readonly format: CompressionFormat, windowBits: number | undefined) {
    this.#engine = Engine.decompressing(format, windowBits);
    if (format === "zstd") this.#layout = new ZstdLayout();
  }

  /** Decompresses some of the input. */
  step(input: Uint8Array, output: Uint8Array): Progress {
    const layout = this.#layout;
    const offered = this.cramped ? NOTHING : input.subarray(0, layout?.left);
    const progress = this.#engine.step(offered, output);
    if (progress.consumed > 0) layout?.advance(offered.subarray(0, progress.consumed));
    this.cramped = progress.produced === output.length;
    this.finished = !this.cramped && (layout ? layout.left === 0 : progress.consumed < offered.length);
    return progress;
  }

  /** At the end of the input: whether the stream was whole. */
  isWhole(scratch: Uint8Array): boolean {
    if (this.finished || this.#layout) return this.finished;
    // Brotli reports nothing, but once its stream is complete it takes no further byte.
    const { consumed, error } = this.format === "brotli"
      ? this.#engine.step(Uint8Array.of(0), scratch)
      : this.#engine.step(NOTHING, scratch, true);
    return consumed === 0 && error === undefined;
  }

  /** Frees the native state. */
  close(): void {
    this.#engine.close();
  }
}
