// The options of compressing and decompressing, and their limits.

import { checkCount, refuse, settledOptionsIn } from "../../shell/mod.ts";

/** A compression format. `"deflate"` is zlib's format, as in `CompressionStream`. */
export type CompressionFormat = "gzip" | "deflate" | "deflate-raw" | "brotli" | "zstd";

/** Options of `Bytes.compress`. */
export interface CompressOptions {
  /** Default: `"gzip"`. */
  format?: CompressionFormat;
  /** From 0 (fastest) to 9, or to 11 for brotli and 22 for zstd. Default: 6, but 3 for zstd. */
  level?: number;
  /** The window's size as a power of two: from 9 to 15, or to 24 for brotli and 31 for zstd, whose least is 10. */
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

/** The level of a format unless another is given. */
export function defaultLevel(format: CompressionFormat): number {
  return format === "zstd" ? 3 : 6;
}

const ZLIB = { topLevel: 9, topWindow: defaultWindowBits };
const LIMITS: Record<CompressionFormat, typeof ZLIB> = {
  "gzip": ZLIB,
  "deflate": ZLIB,
  "deflate-raw": ZLIB,
  "brotli": { topLevel: 11, topWindow: 24 },
  "zstd": { topLevel: 22, topWindow: 31 },
};

function limitsOf(who: string, format: CompressionFormat): typeof ZLIB {
  if (Object.hasOwn(LIMITS, format)) return LIMITS[format];
  return refuse(`The format of ${who}`, `one of ${Object.keys(LIMITS).map((name) => `"${name}"`).join(", ")}`, format);
}

function checkRange(who: string, value: number | undefined, least: number, most: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  refuse(who, `a whole number from ${least} to ${most}`, value);
}

/** Checks and copies the options among the arguments of `Bytes.compress`. */
export function compressOptionsIn(given: IArguments): CompressOptions {
  const who = "Bytes.compress";
  const options = settledOptionsIn<CompressOptions>(who, given, 0, ["format", "level", "windowBits"]);
  const { topLevel, topWindow } = limitsOf(who, options.format ?? "gzip");
  checkRange(`The level of ${who}`, options.level, 0, topLevel);
  checkRange(`The windowBits of ${who}`, options.windowBits, 9, topWindow);
  return options;
}

/** Checks and copies the options among the arguments of `Bytes.decompress`. */
export function decompressOptionsIn(given: IArguments): DecompressOptions {
  const who = "Bytes.decompress";
  const options = settledOptionsIn<DecompressOptions>(who, given, 0, ["format", "windowBits", "maxOutputBytes"], {
    maxOutputLength: "write maxOutputBytes",
  });
  checkRange(`The windowBits of ${who}`, options.windowBits, 9, limitsOf(who, options.format ?? "zstd").topWindow);
  checkCount(`The maxOutputBytes of ${who}`, options.maxOutputBytes ?? 0);
  return options;
}
