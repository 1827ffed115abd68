// Decompresses one step at a time. DecompressionStream would not do: it fails on a second gzip member, and expands a
// whole chunk at once, however large that makes it. The streams of node:zlib serve only as the fallback for their own
// private handle, since they drop the output of the step that fails and allocate every chunk anew.

import { equals } from "@std/bytes/equals";
import { NOTHING, ZlibHandle } from "../../host/mod.ts";
import type { CompressionFormat } from "./options.ts";
import { compressAtOnce, decompressor, LEAST_CHUNK_SIZE, Pump, type ZlibStream } from "./zlib.ts";

/** What one step did. With `error`, the output is still good. */
export interface Progress {
  consumed: number;
  produced: number;
  /** Whether to step again, with the input that is left, even if that is none. */
  hasMore: boolean;
  /** Whether the codec left input that it had room for, which means that its stream has ended. */
  declined: boolean;
  error?: string;
}

/** One decompressor. */
export interface Engine {
  /** Takes some of the input, and fills some of the output. */
  step(input: Uint8Array, output: Uint8Array): Progress | Promise<Progress>;
  /** Frees the codec. */
  close(): void;
}

class HandleEngine implements Engine {
  readonly #handle: ZlibHandle;
  #filledOutput = false;

  constructor(stream: ZlibStream) {
    this.#handle = new ZlibHandle(stream);
  }

  step(offered: Uint8Array, output: Uint8Array): Progress {
    // After a step that filled its output, the codec may hold more. That is fetched first, with no new input, since
    // it would be lost if the new input were corrupt.
    const input = this.#filledOutput ? NOTHING : offered;
    const { consumed, produced, error } = this.#handle.step(input, output);
    const hasMore = this.#filledOutput = produced === output.length;
    return { consumed, produced, hasMore, declined: !hasMore && consumed < input.length, error };
  }

  close(): void {
    this.#handle.close();
  }
}

/** How much a stream gets at once. Some Denos expand all of it before they let any be read. */
const PORTION_BYTES = 4096;

class StreamEngine implements Engine {
  readonly #pump: Pump;
  /** The write that is under way: its length, and what the codec had taken before it. */
  #write?: { length: number; before: number };
  #ready: Uint8Array = NOTHING;

  constructor(stream: ZlibStream) {
    this.#pump = new Pump(stream);
  }

  async step(input: Uint8Array, output: Uint8Array): Promise<Progress> {
    const pump = this.#pump;
    if (!this.#write) {
      const portion = input.subarray(0, PORTION_BYTES);
      this.#write = { length: portion.length, before: pump.consumed };
      pump.write(portion);
    }
    const ready = this.#ready.length > 0 ? this.#ready : await pump.read();
    if (ready) {
      const part = ready.subarray(0, output.length);
      output.set(part);
      this.#ready = ready.subarray(part.length);
      return { consumed: 0, produced: part.length, hasMore: true, declined: false };
    }
    const { length, before } = this.#write;
    const consumed = pump.consumed - before;
    this.#write = undefined;
    return { consumed, produced: 0, hasMore: false, declined: consumed < length, error: pump.error };
  }

  close(): void {
    this.#pump.close();
  }
}

const probed = new Map<CompressionFormat, boolean>();

/** Whether the private handle decompresses a sample, and counts its input and output, as it is known to. */
function handleWorks(format: CompressionFormat): boolean {
  try {
    const plain = Uint8Array.of(1, 2, 3);
    const sample = compressAtOnce(format, plain);
    const output = new Uint8Array(8);
    const engine = new HandleEngine(decompressor(format));
    const { consumed, produced, error } = engine.step(sample, output);
    engine.close();
    return !error && consumed === sample.length && equals(output.subarray(0, produced), plain);
  } catch {
    return false;
  }
}

/** Makes a decompressor. */
export function engineFor(format: CompressionFormat, windowBits: number | undefined): Engine {
  if (!probed.has(format)) probed.set(format, handleWorks(format));
  if (!probed.get(format)) return new StreamEngine(decompressor(format, windowBits));
  // The handle never uses its stream's buffer, and a zip file needs an engine for each entry.
  return new HandleEngine(decompressor(format, windowBits, LEAST_CHUNK_SIZE));
}
