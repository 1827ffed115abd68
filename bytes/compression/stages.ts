// The stages that compress and decompress.

import { onDemand } from "../../host/mod.ts";
import { chunksOf, deferredStage } from "../../io/chunks.ts";
import { stage } from "../../shell/mod.ts";
import { type CompressOptions, compressOptionsIn, type DecompressOptions, decompressOptionsIn } from "./options.ts";

const loadCompress = onDemand(() => import("./compress.ts"));
const loadDecompress = onDemand(() => import("./decompress.ts"));

/**
 * Compresses bytes. The output depends only on the bytes and the options, not on how they were chunked.
 * zstd needs Deno 2.6.9 or later.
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
    options = compressOptionsIn(arguments);
    return (source) => {
      const chunks = chunksOf("Bytes.compress", source);
      return deferredStage(chunks, async () => (await loadCompress()).compressing(chunks, options));
    };
  }) as TransformStream<Uint8Array, Uint8Array<ArrayBuffer>>;
}

/**
 * Decompresses bytes, in flat memory however far they expand. Concatenated streams are read whole, and zeros after a
 * gzip stream are padding. Input that is cut short or corrupt throws, after the data that was good, and so does
 * anything else that follows the last stream. zstd needs Deno 2.6.9 or later.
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
    options = decompressOptionsIn(arguments);
    return (source) => {
      const chunks = chunksOf("Bytes.decompress", source);
      return deferredStage(chunks, async () => new (await loadDecompress()).Decompression(chunks, options).cursor);
    };
  }) as TransformStream<Uint8Array, Uint8Array<ArrayBuffer>>;
}
