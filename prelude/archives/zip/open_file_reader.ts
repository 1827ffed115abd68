import { Reader } from "@zip.js/zip.js/lib/zip-core-native.js";
import { sliceIsOver, turn } from "../../../shell/mod.ts";

/** Lets zip.js read any part of an open file. */
export class OpenFileReader extends Reader<Deno.FsFile> {
  readonly #file: Deno.FsFile;

  constructor(file: Deno.FsFile) {
    super(file);
    this.#file = file;
    this.size = file.seekSync(0, Deno.SeekMode.End);
  }

  override async readUint8Array(position: number, length: number): Promise<Uint8Array> {
    if (sliceIsOver()) await turn();
    // A damaged archive can ask for any length.
    return this.fill(new Uint8Array(Math.max(0, Math.min(length, this.size - position))), position);
  }

  /** Reads from a position into a buffer, and gives the part that it has filled. */
  fill(buffer: Uint8Array, position: number): Uint8Array {
    if (buffer.length > 0) this.#file.seekSync(position, Deno.SeekMode.Start);
    let filled = 0;
    for (let read; filled < buffer.length && (read = this.#file.readSync(buffer.subarray(filled)));) filled += read;
    return buffer.subarray(0, filled);
  }
}
