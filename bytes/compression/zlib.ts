// Makes the streams of node:zlib, for what CompressionStream and DecompressionStream cannot do.

import { builtin, failure, tried } from "../../host/mod.ts";
import { type CompressionFormat, type CompressOptions, defaultLevel, defaultWindowBits } from "./options.ts";

/** The documented part of a node:zlib stream that is used here. */
export interface ZlibStream {
  /** How much input the codec has taken. */
  readonly bytesWritten: number;
  write(chunk: Uint8Array, done: () => void): void;
  end(): void;
  read(): Uint8Array | null;
  on(event: "readable" | "end" | "error", listener: (error: Error) => void): void;
  destroy(): void;
}

type Zlib = Record<string, (argument: object) => unknown> & { constants: Record<string, number> };

const NAMES: Record<CompressionFormat, { compressor: string; decompressor: string; atOnce: string }> = {
  "gzip": { compressor: "createGzip", decompressor: "createGunzip", atOnce: "gzipSync" },
  "deflate": { compressor: "createDeflate", decompressor: "createInflate", atOnce: "deflateSync" },
  "deflate-raw": { compressor: "createDeflateRaw", decompressor: "createInflateRaw", atOnce: "deflateRawSync" },
  "brotli": {
    compressor: "createBrotliCompress",
    decompressor: "createBrotliDecompress",
    atOnce: "brotliCompressSync",
  },
  "zstd": { compressor: "createZstdCompress", decompressor: "createZstdDecompress", atOnce: "zstdCompressSync" },
};

/** The largest window that zstd's own tool accepts unasked, as a power of two. */
const ZSTD_WINDOW_BITS = 27;
/** The size of a stream's output buffer. */
const CHUNK_SIZE = 1 << 16;
/** The smallest such buffer that node:zlib accepts. */
export const LEAST_CHUNK_SIZE = 64;

const zlib = (): Zlib => builtin<Zlib>("node:zlib");

/** Throws if this Deno lacks a format. An older one has the functions for zstd, but nothing behind them. */
export function checkSupport(action: string, format: CompressionFormat): void {
  if (format !== "zstd" || tried(() => (zlib().createZstdDecompress({}) as ZlibStream).destroy())) return;
  throw failure(action, `zstd needs Deno 2.6.9 or later, and this is ${Deno.version.deno}`, Deno.errors.NotSupported);
}

/** Compresses a few bytes in one call. */
export function compressAtOnce(format: CompressionFormat, bytes: Uint8Array): Uint8Array {
  return zlib()[NAMES[format].atOnce](bytes) as Uint8Array;
}

/** Makes a stream that compresses. */
export function compressor({ format = "gzip", level = defaultLevel(format), windowBits }: CompressOptions): ZlibStream {
  const is = zlib().constants;
  const window = (key: number): object => windowBits === undefined ? {} : { [key]: Math.max(10, windowBits) };
  const options = format === "brotli"
    ? { params: { [is.BROTLI_PARAM_QUALITY]: level, ...window(is.BROTLI_PARAM_LGWIN) } }
    : format === "zstd"
    ? { params: { [is.ZSTD_c_compressionLevel]: level, [is.ZSTD_c_checksumFlag]: 1, ...window(is.ZSTD_c_windowLog) } }
    : { level, windowBits: windowBits ?? defaultWindowBits };
  return zlib()[NAMES[format].compressor]({ ...options, chunkSize: CHUNK_SIZE }) as ZlibStream;
}

/** Makes a stream that decompresses. */
export function decompressor(
  format: CompressionFormat,
  windowBits: number = defaultWindowBits,
  chunkSize: number = CHUNK_SIZE,
): ZlibStream {
  const options = format === "brotli"
    ? {}
    : format === "zstd"
    ? { params: { [zlib().constants.ZSTD_d_windowLogMax]: Math.max(ZSTD_WINDOW_BITS, windowBits) } }
    : { windowBits: Math.min(windowBits, defaultWindowBits) };
  return zlib()[NAMES[format].decompressor]({ ...options, chunkSize }) as ZlibStream;
}

/** Works a node:zlib stream through its documented methods: one write at a time, and output only when asked for. */
export class Pump {
  /** Why the stream failed, if it has. */
  error?: string;
  readonly #stream: ZlibStream;
  #isBusy = false;
  #wake?: () => void;

  constructor(stream: ZlibStream) {
    this.#stream = stream;
    stream.on("readable", () => this.#wake?.());
    stream.on("end", this.#becomeIdle);
    stream.on("error", ({ message }) => {
      this.error = message;
      this.#becomeIdle();
    });
  }

  /** How much input the codec has taken in all. */
  get consumed(): number {
    return this.#stream.bytesWritten;
  }

  /** Gives the stream input, which must stay as it is until `read` has given all that it leads to. */
  write(input: Uint8Array): void {
    this.#isBusy = true;
    this.#stream.write(input, this.#becomeIdle);
  }

  /** Says that there is no further input. */
  end(): void {
    this.#isBusy = true;
    this.#stream.end();
  }

  /** Gives the next output, or nothing once the last `write` or `end` is done or has failed. */
  async read(): Promise<Uint8Array | undefined> {
    for (;;) {
      const output = this.#stream.read();
      if (output) return output;
      if (!this.#isBusy) return undefined;
      await new Promise<void>((resolve) => this.#wake = resolve);
    }
  }

  /** Frees the codec. A busy one is left to the garbage collector: Deno 2.5 would go on with its write, and panic. */
  close(): void {
    if (!this.#isBusy) this.#stream.destroy();
    this.#becomeIdle();
  }

  readonly #becomeIdle = (): void => {
    this.#isBusy = false;
    this.#wake?.();
  };
}
