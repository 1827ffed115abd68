import { failure } from "../../host/errors.ts";
import { CHUNK_BYTES, ChunkBuffer } from "../../io/chunks.ts";
import { borrowFrom, offering } from "../../io/shortcuts.ts";
import { Cursor, END, later, type Move, WAIT } from "../../shell/cursor.ts";
import { sliceIsOver, turn } from "../../shell/pace.ts";
import { Engine } from "./engine.ts";
import type { CompressOptions } from "./options.ts";

/** Recuts chunks into blocks of one size, which are only lent. A compressor's choices depend on where its input is cut. */
function inBlocks(source: Cursor<Uint8Array>): Cursor<Uint8Array> {
  const block = new Uint8Array(CHUNK_BYTES);
  let filled = 0;
  let rest: Uint8Array = new Uint8Array();
  borrowFrom(source);
  return new Cursor<Uint8Array>({
    source,
    pure: true,
    next() {
      while (filled < CHUNK_BYTES) {
        const chunk = rest.length > 0 ? rest : source.take();
        if (chunk === WAIT || (chunk === END && filled === 0)) return chunk;
        if (chunk === END) break;
        const part = chunk.subarray(0, CHUNK_BYTES - filled);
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

/** Compresses the chunks of a cursor. */
export function compressing(chunks: Cursor<Uint8Array>, options: CompressOptions): Cursor<Uint8Array> {
  const blocks = inBlocks(chunks);
  const output = new ChunkBuffer(CHUNK_BYTES);
  let engine: Engine | undefined;
  let input: Uint8Array = new Uint8Array();
  let state: "feeding" | "finishing" | "done" = "feeding";
  /** Whether the last step stopped for want of room. */
  let cramped = false;
  return new Cursor<Uint8Array>({
    source: blocks,
    pure: true,
    offer: offering({ lend: output.lend }),
    release: () => engine?.close(),
    next(): Move<Uint8Array> {
      engine ??= Engine.compressing(options);
      while (state !== "done") {
        if (sliceIsOver()) return later(turn());
        if (state === "feeding" && input.length === 0 && !cramped) {
          const block = blocks.take();
          if (block === WAIT) return WAIT;
          if (block === END) state = "finishing";
          else input = block;
        }
        const { consumed, produced, error } = engine.step(input, output.space, state === "finishing");
        if (error) throw failure("compress", error);
        input = input.subarray(consumed);
        cramped = produced === output.size;
        if (state === "finishing" && !cramped) state = "done";
        if (produced > 0) return output.chunk(produced);
      }
      return END;
    },
  });
}
