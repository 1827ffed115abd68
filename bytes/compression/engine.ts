// Drives the native codecs of node:zlib one step at a time. Its streams would not do: they drop the output that came
// before an error, stop after one zlib stream, and take a cut-off brotli or zstd stream for a whole one. Nor would
// CompressionStream, which has no level and fails on a second gzip member.

import { builtin } from "../../host/runtime.ts";
import { type CompressionFormat, type CompressOptions, defaultWindowBits } from "./options.ts";

/** The part of a node:zlib stream that does the work. */
interface Native {
  _handle: {
    onerror: (message: string) => void;
    writeSync(flush: number, ...inputAndOutput: [Uint8Array, number, number, Uint8Array, number, number]): void;
    close(): void;
  };
  /** After a step: the room left in the output, and the input left unread. */
  _writeState: Uint32Array;
}

type Zlib = Record<string, (options: object) => Native> & { constants: Record<string, number> };

/** What one step did. With `error`, the output is still good. */
export interface Progress {
  consumed: number;
  produced: number;
  error?: string;
}

const FACTORIES: Record<CompressionFormat, [compressor: string, decompressor: string]> = {
  "gzip": ["createGzip", "createGunzip"],
  "deflate": ["createDeflate", "createInflate"],
  "deflate-raw": ["createDeflateRaw", "createInflateRaw"],
  "brotli": ["createBrotliCompress", "createBrotliDecompress"],
  "zstd": ["createZstdCompress", "createZstdDecompress"],
};

function zlib(): Zlib {
  return builtin<Zlib>("node:zlib");
}

/** One compressor or decompressor. */
export class Engine {
  readonly #native: Native;
  readonly #finishFlag: number;
  #error?: string;

  private constructor(format: CompressionFormat, native: Native) {
    this.#native = native;
    this.#finishFlag = format === "brotli" || format === "zstd" ? 2 : 4;
    native._handle.onerror = (message) => this.#error = message;
  }

  /** Makes a compressor. */
  static compressing({ format = "gzip", level, windowBits }: CompressOptions): Engine {
    const is = zlib().constants;
    const window = (key: number): object => windowBits === undefined ? {} : { [key]: Math.max(10, windowBits) };
    const options = format === "brotli"
      ? { params: { [is.BROTLI_PARAM_QUALITY]: level ?? 6, ...window(is.BROTLI_PARAM_LGWIN) } }
      : format === "zstd"
      ? {
        params: {
          [is.ZSTD_c_compressionLevel]: level ?? 3,
          [is.ZSTD_c_checksumFlag]: 1,
          ...window(is.ZSTD_c_windowLog),
        },
      }
      : { level: level ?? 6, windowBits: windowBits ?? defaultWindowBits };
    return new Engine(format, zlib()[FACTORIES[format][0]](options));
  }

  /** Makes a decompressor. */
  static decompressing(format: CompressionFormat, windowBits: number = defaultWindowBits): Engine {
    const is = zlib().constants;
    const options = format === "brotli"
      ? {}
      : format === "zstd"
      ? { params: { [is.ZSTD_d_windowLogMax]: Math.max(27, windowBits) } }
      : { windowBits: Math.min(windowBits, defaultWindowBits) };
    return new Engine(format, zlib()[FACTORIES[format][1]](options));
  }

  /** Works until the input is used up or the output is full. `finish` says that there is no further input. */
  step(input: Uint8Array, output: Uint8Array, finish: boolean = false): Progress {
    const { _handle: handle, _writeState: left } = this.#native;
    left.set([output.length, input.length]);
    try {
      handle.writeSync(finish ? this.#finishFlag : 0, input, 0, input.length, output, 0, output.length);
    } catch (error) {
      this.#error = (error as Error).message;
    }
    return { consumed: input.length - left[1], produced: output.length - left[0], error: this.#error };
  }

  /** Frees the native state. */
  close(): void {
    this.#native._handle.close();
  }
}
