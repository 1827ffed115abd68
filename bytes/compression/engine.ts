// Decompresses one step at a time. DecompressionStream would not do: it fails on a second gzip member, and expands a
// whole chunk at once, however large that makes it. The streams of node:zlib serve only as the fallback for their own
// private handle, since they drop the output of the step that fails and allocate every chunk anew.

import { NOTHING } from "../../host/mod.ts";
import type { CompressionFormat } from "./options.ts";
import { decompressor, packed, Pump, type ZlibStream } from "./zlib.ts";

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

/** The private part of a node:zlib stream that does the work. */
interface Native extends ZlibStream {
  _handle: {
    onerror: (message: string) => void;
    writeSync(flush: number, ...rest: [Uint8Array, number, number, Uint8Array, number, number, Uint32Array]): void;
    close(): void;
  };
  /** After a step: the room left in the output, and the input left unread. */
  _writeState: Uint32Array;
}

class HandleEngine implements Engine {
  readonly #native: Native;
  #isCramped = false;
  #error?: string;

  constructor(stream: ZlibStream) {
    this.#native = stream as Native;
    this.#native._handle.onerror = (message) => this.#error = message;
  }

  step(offered: Uint8Array, output: Uint8Array): Progress {
    const { _handle: handle, _writeState: left } = this.#native;
    // What is held back comes out first, so that a fault in the next input cannot take it along.
    const input = this.#isCramped ? NOTHING : offered;
    left.set([output.length, input.length]);
    try {
      // Deno 2.8 wants the state as a last argument, which the others do not mind.
      handle.writeSync(0, input, 0, input.length, output, 0, output.length, left);
    } catch (error) {
      this.#error = (error as Error).message;
    }
    const hasMore = this.#isCramped = left[0] === 0;
    const [consumed, produced] = [input.length - left[1], output.length - left[0]];
    return { consumed, produced, hasMore, declined: !hasMore && left[1] > 0, error: this.#error };
  }

  close(): void {
    this.#native._handle.close();
  }
}

/** How much a stream gets at once. Some Denos expand all of it before they let any be read. */
const PORTION_BYTES = 4096;

class StreamEngine implements Engine {
  readonly #pump: Pump;
  /** The write that is being worked off: its length, and what the codec had taken before it. */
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
    const sample = packed(format, plain);
    const output = new Uint8Array(8);
    const engine = new HandleEngine(decompressor(format));
    const { consumed, produced, error } = engine.step(sample, output);
    engine.close();
    return !error && consumed === sample.length && output.subarray(0, produced).join() === plain.join();
  } catch {
    return false;
  }
}

/** Makes a decompressor. */
export function engineFor(format: CompressionFormat, windowBits: number | undefined): Engine {
  if (!probed.has(format)) probed.set(format, handleWorks(format));
  return new (probed.get(format) ? HandleEngine : StreamEngine)(decompressor(format, windowBits));
}
