// The stages that compress and decompress, and their options.

import { onDemand } from "../../host/runtime.ts";
import { chunksOf } from "../../io/chunks.ts";
import { checkCount, checkOptions, refuse } from "../../shell/checks.ts";
import { deferred } from "../../shell/operators.ts";
import { stage } from "../../shell/stage.ts";

/** A compression format. `"deflate"` is zlib's format, as in `CompressionStream`. */
export type CompressionFormat = "gzip" | "deflate" | "deflate-raw" | "brotli" | "zstd";

/** Options of `Bytes.compress`. */
export interface CompressOptions {
  /** Default: `"gzip"`. */
  format?: CompressionFormat;
  /** From 0 (fastest) to 9, or to 11 for brotli and 22 for zstd. Default: 6, but 3 for zstd. */
  level?: number;
  /** The window's size as a power of two: from 9 to 15, or to 24 for brotli and 30 for zstd, whose least is 10. */
  windowBits?: number;
}

/** Options of `Bytes.decompress`. */
export interface DecompressOptions {
  /** Without it, gzip, deflate and zstd are recognised. */
  format?: CompressionFormat;
  /** The largest window that the data may need, as a power of two. Default: 15, but 27 for zstd. */
  windowBits?: number;
  /** Throws once this many bytes have come out and there are more. */
  maxOutputBytes?: number;
}

/** The window size of the gzip and deflate formats unless another is given, and their largest. Permissions: none. */
export const defaultWindowBits: number = 15;

const ZLIB = { topLevel: 9, topWindow: defaultWindowBits };
const LIMITS: Record<CompressionFormat, typeof ZLIB> = {
  "gzip": ZLIB,
  "deflate": ZLIB,
  "deflate-raw": ZLIB,
  "brotli": { topLevel: 11, topWindow: 24 },
  "zstd": { topLevel: 22, topWindow: 30 },
};

function limitsOf(who: string, format: CompressionFormat): typeof ZLIB {
  if (Object.hasOwn(LIMITS, format)) return LIMITS[format];
  return refuse(`The format of ${who}`, `one of ${Object.keys(LIMITS).map((name) => `"${name}"`).join(", ")}`, format);
}

function checkRange(who: string, value: number | undefined, least: number, most: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  refuse(who, `a whole number from ${least} to ${most}`, value);
}

/** Refuses wrong options for `Bytes.compress`. */
function checkCompressOptions(options: CompressOptions): void {
  const who = "Bytes.compress";
  checkOptions(who, options, ["format", "level", "windowBits"]);
  const { topLevel, topWindow } = limitsOf(who, options.format ?? "gzip");
  checkRange(`The level of ${who}`, options.level, 0, topLevel);
  checkRange(`The windowBits of ${who}`, options.windowBits, 9, topWindow);
}

/** Refuses wrong options for `Bytes.decompress`. */
function checkDecompressOptions(options: DecompressOptions): void {
  const who = "Bytes.decompress";
  checkOptions(who, options, ["format", "windowBits", "maxOutputBytes"]);
  checkRange(`The windowBits of ${who}`, options.windowBits, 9, limitsOf(who, options.format ?? "zstd").topWindow);
  checkCount(`The maxOutputBytes of ${who}`, options.maxOutputBytes ?? 0);
}

const compressor = onDemand(() => import("./compress.ts"));
const decompressor = onDemand(() => import("./decompress.ts"));

/**
 * Compresses bytes. The output depends only on the bytes and the options, not on how they were chunked.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes } from "@terrapin/shell";
 *
 * await Bytes.output("dump.sql.zst", Bytes.input("dump.sql").pipe(Bytes.compress({ format: "zstd", level: 19 })));
 * ```
 */
export function compress(options: CompressOptions = {}): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return stage<Uint8Array, Uint8Array>("Bytes.compress", arguments, () => {
    checkCompressOptions(options);
    return (source) => {
      const chunks = chunksOf("Bytes.compress", source);
      return deferred(async () => (await compressor()).compressing(chunks, options), true, chunks);
    };
  }) as TransformStream<Uint8Array, Uint8Array<ArrayBuffer>>;
}

/**
 * Decompresses bytes, in flat memory however far they expand. Concatenated streams are read whole, and zeros after a
 * gzip stream are padding. Input that is cut short or corrupt throws, after the data that was good.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { Bytes, MB } from "@terrapin/shell";
 *
 * const upload = await Bytes.strict(Bytes.input("upload.gz").pipe(Bytes.decompress({ maxOutputBytes: MB(50) })));
 * ```
 */
export function decompress(options: DecompressOptions = {}): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return stage<Uint8Array, Uint8Array>("Bytes.decompress", arguments, () => {
    checkDecompressOptions(options);
    return (source) => {
      const chunks = chunksOf("Bytes.decompress", source);
      return deferred(async () => new (await decompressor()).Expansion(chunks, options).cursor, true, chunks);
    };
  }) as TransformStream<Uint8Array, Uint8Array<ArrayBuffer>>;
}
