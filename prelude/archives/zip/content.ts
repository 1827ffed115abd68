// Reads and checks the content of an entry in a zip file.
//
// zip.js finds the content, but our own decompressor inflates it. The library's streams take four times as long for a
// small file, and hold most of a large one in memory if it compresses well.

import {
  ERR_INVALID_CRC32,
  ERR_INVALID_UNCOMPRESSED_SIZE,
  type FileEntry,
} from "@zip.js/zip.js/lib/zip-core-native.js";
import { type Engine, engineFor } from "../../../bytes/compression/engine.ts";
import { sliceIsOver, turn } from "../../../shell/mod.ts";
import { DEFLATE, DEFLATE_64, nodeZlib } from "./format.ts";
import type { OpenFileReader } from "./open_file_reader.ts";

type Write = (chunk: Uint8Array) => void;

const BUFFER_BYTES = 1 << 18;
const STOP = AbortSignal.abort();

/**
 * Has the library check an entry's own header, which says where the content starts, and stop before it reads that.
 * Its option `checkOverlappingEntryOnly` does the same, but then keeps every entry in memory.
 */
async function startOf(entry: FileEntry): Promise<number | undefined> {
  await entry.getData(undefined as never, { signal: STOP }).catch((error) => {
    if (error !== STOP.reason) throw error;
  });
  return entry.localDirectory?.dataOffset;
}

/** Reads the entries of one zip file, one at a time. */
export class ContentReader {
  readonly #file: OpenFileReader;
  readonly #input = new Uint8Array(BUFFER_BYTES);
  readonly #output = new Uint8Array(BUFFER_BYTES);

  constructor(file: OpenFileReader) {
    this.#file = file;
  }

  /** Hands an entry's bytes to `write`, but never more than it declares. Throws unless their checksum is right. */
  async copy(entry: FileEntry, write: Write): Promise<void> {
    let [left, checksum] = [entry.uncompressedSize, 0];
    await this.#decode(entry, (chunk) => {
      if (chunk.length === 0) return;
      if ((left -= chunk.length) < 0) throw new Error(ERR_INVALID_UNCOMPRESSED_SIZE);
      checksum = nodeZlib().crc32(chunk, checksum);
      write(chunk);
    });
    if (left > 0) throw new Error(ERR_INVALID_UNCOMPRESSED_SIZE);
    if (checksum !== entry.crc32) throw new Error(ERR_INVALID_CRC32);
  }

  async #decode(entry: FileEntry, write: Write): Promise<void> {
    const { compressionMethod: method, compressedSize } = entry;
    // Only the library knows deflate64, which Windows uses for very large files.
    const start = method === DEFLATE_64 ? undefined : await startOf(entry);
    if (start === undefined) return void await entry.getData(new WritableStream({ write }));
    const engine = method === DEFLATE ? engineFor("deflate-raw", undefined) : undefined;
    try {
      for (let done = 0; done < compressedSize; done += BUFFER_BYTES) {
        if (sliceIsOver()) await turn();
        const stored = this.#file.fill(this.#input.subarray(0, compressedSize - done), start + done);
        if (!engine) write(stored);
        else if (!await this.#inflate(engine, stored, write)) break;
      }
    } finally {
      engine?.close();
    }
  }

  /** Tells whether the compressed data may go on after this input. */
  async #inflate(engine: Engine, input: Uint8Array, write: Write): Promise<boolean> {
    for (;;) {
      const { consumed, produced, hasMore, declined, error } = await engine.step(input, this.#output);
      if (error) throw new Error(error);
      write(this.#output.subarray(0, produced));
      input = input.subarray(consumed);
      if (declined || (!hasMore && input.length === 0)) return !declined;
      if (sliceIsOver()) await turn();
    }
  }
}
