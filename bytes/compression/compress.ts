import { failure } from "../../host/mod.ts";
import { borrowFrom } from "../../io/shortcuts.ts";
import { connect, Cursor, END, later, type Move, sliceIsOver, turn, WAIT } from "../../shell/mod.ts";
import { type CompressOptions, defaultLevel, defaultWindowBits } from "./options.ts";
import { checkSupport, compressor, Pump } from "./zlib.ts";

/** CompressionStream flushes after each write, so smaller blocks would cost both time and size. */
const BLOCK_BYTES = 1 << 18;

/** Compresses the chunks of a cursor. */
export function compressing(chunks: Cursor<Uint8Array>, options: CompressOptions): Cursor<Uint8Array> {
  checkSupport("compress", options.format ?? "gzip");
  const standard = standardStream(options);
  return standard ? connect(inBlocks(chunks), standard) : throughZlib(inBlocks(chunks), options);
}

/** A CompressionStream, if it can do what the options ask. It has no settings, and its formats depend on the Deno. */
function standardStream(options: CompressOptions): ReadableWritablePair<Uint8Array, Uint8Array> | undefined {
  const { format = "gzip", level = defaultLevel(format), windowBits } = options;
  const isUsualWindow = windowBits === undefined || (windowBits === defaultWindowBits && format !== "brotli");
  // A later Deno may offer zstd here, but need not write the checksum that node:zlib is told to.
  if (format === "zstd" || level !== defaultLevel(format) || !isUsualWindow) return undefined;
  try {
    return new CompressionStream(format as "gzip") as ReadableWritablePair<Uint8Array, Uint8Array>;
  } catch {
    return undefined;
  }
}

function throughZlib(blocks: Cursor<Uint8Array>, options: CompressOptions): Cursor<Uint8Array> {
  const pump = new Pump(compressor(options));
  let state: "needsInput" | "working" | "finishing" = "needsInput";
  const deliver = (output: Uint8Array | undefined): Move<Uint8Array> => {
    // A copy, since the output is a Buffer, and shares its memory with others.
    if (output) return new Uint8Array(output);
    if (pump.error) throw failure("compress", pump.error);
    if (state === "finishing") return END;
    state = "needsInput";
    return next();
  };
  const next = (): Move<Uint8Array> => {
    if (state === "needsInput") {
      const block = blocks.take();
      if (block === WAIT) return WAIT;
      if (block === END) pump.end();
      else pump.write(block);
      state = block === END ? "finishing" : "working";
    }
    return later(pump.read(), deliver);
  };
  return new Cursor<Uint8Array>({ source: blocks, pure: true, next, release: () => pump.close() });
}

/**
 * Cuts the bytes into blocks of one size, since a compressor's output depends on where its input is cut. All the blocks
 * share one buffer.
 */
function inBlocks(source: Cursor<Uint8Array>): Cursor<Uint8Array> {
  const block = new Uint8Array(BLOCK_BYTES);
  let filled = 0;
  let rest: Uint8Array = new Uint8Array();
  borrowFrom(source);
  return new Cursor<Uint8Array>({
    source,
    pure: true,
    next(): Move<Uint8Array> {
      if (filled === 0 && sliceIsOver()) return later(turn());
      while (filled < BLOCK_BYTES) {
        const chunk = rest.length > 0 ? rest : source.take();
        if (chunk === WAIT || (chunk === END && filled === 0)) return chunk;
        if (chunk === END) break;
        const part = chunk.subarray(0, BLOCK_BYTES - filled);
        block.set(part, filled);
        filled += part.length;
        rest = chunk.subarray(part.length);
      }
      const length = filled;
      filled = 0;
      return block.subarray(0, length);
    },
  });
}
