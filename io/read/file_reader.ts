// Reads a file: in chunks, or in one piece if it is small.

import { disk, type Place, statusOfOpen } from "../../disk/mod.ts";
import { explain, failure, tried } from "../../host/mod.ts";
import { Cursor, END, ignore, later, type Move, sliceIsOver, turn } from "../../shell/mod.ts";
import { CHUNK_BYTES, ChunkBuffer } from "../chunks.ts";
import { offering } from "../shortcuts.ts";
import type { Origin } from "../text/decoder.ts";

/** A buffer that is used again can be larger, which saves system calls, and still fit in the processor's cache. */
const LENT_BYTES = 1 << 18;

/** The lent buffer of a file that was read to its end. Making one costs as much as reading a small file. */
let spare: ChunkBuffer | undefined;

function lentBuffer(): ChunkBuffer {
  const buffer = spare ?? new ChunkBuffer(LENT_BYTES);
  spare = undefined;
  buffer.lend();
  return buffer;
}

/** Reads the file at a path, which is opened at the first read. */
export class FileReader {
  /** The file's bytes. A regular file ends where it ended when it was opened, so appending it to itself ends too. */
  readonly bytes: Cursor<Uint8Array>;
  readonly origin: Origin;
  readonly #place: Place;
  #buffer?: ChunkBuffer;
  #path?: string;
  #lending = false;
  #file?: Deno.FsFile;
  /** What is left of a regular file. */
  #left?: number;
  #awaitingWriter?: Promise<unknown>;
  #closed = false;

  constructor(place: Place) {
    const name = place.toString();
    this.#place = place;
    this.origin = { name, sniff: true };
    this.bytes = new Cursor<Uint8Array>({
      pure: true,
      next: () => this.#next(),
      offer: offering({
        name,
        lend: () => void (this.#lending = true),
        file: () => this.#path === undefined ? place.path : undefined,
      }),
      release: () => this.#close(),
    });
  }

  #next(): Move<Uint8Array> {
    if (this.#left === 0) return this.#end();
    if (this.#file && this.#left === undefined) return this.#readSlowly(this.#file);
    // The file is opened at once, since the script may be about to move or replace it.
    if (this.#file && sliceIsOver()) return later(turn());
    try {
      return this.#file ? this.#read(this.#file) : this.#open();
    } catch (error) {
      throw this.#explained(error);
    }
  }

  #open(): Move<Uint8Array> {
    const path = this.#path = this.#place.path;
    const { isFile, isDirectory, isFifo, size } = disk().stat(path);
    if (isDirectory) throw failure(`read ${this.origin.name}`, "it is a directory", Deno.errors.IsADirectory);
    if (!isFile) {
      const opening = disk().openAsync(path).then((file) => this.#closed ? file.close() : void (this.#file = file));
      if (isFifo) this.#awaitingWriter = opening.catch(ignore);
      return later(opening.catch((error) => Promise.reject(this.#explained(error))));
    }
    const file = this.#file = disk().open(path);
    // Files under /proc have content but no size.
    const buffer = this.#buffer = this.#lending
      ? lentBuffer()
      : new ChunkBuffer(Math.min((size || Infinity) + 1, CHUNK_BYTES));
    const length = file.readSync(buffer.space);
    if (length === null) return this.#end();
    // Unless that was plainly all, the path may have been replaced since the look at it.
    const isAll = length === size && length < buffer.size;
    this.#left = isAll ? 0 : Math.max(0, (statusOfOpen(file, path).size || Infinity) - length);
    return buffer.chunk(length);
  }

  #read(file: Deno.FsFile): Move<Uint8Array> {
    if (this.#lending && this.#buffer!.size < LENT_BYTES) this.#buffer = lentBuffer();
    const buffer = this.#buffer!;
    const length = file.readSync(buffer.space.subarray(0, this.#left));
    if (length === null) return this.#end();
    this.#left! -= length;
    return buffer.chunk(length);
  }

  #readSlowly(file: Deno.FsFile): Move<Uint8Array> {
    const buffer = this.#buffer ??= new ChunkBuffer(CHUNK_BYTES);
    if (this.#lending) buffer.lend();
    const reading = file.read(buffer.space).catch((error) => Promise.reject(this.#explained(error)));
    return later<Uint8Array, number | null>(reading, (length) => length === null ? END : buffer.chunk(length));
  }

  /** The reader has asked for more, so it is done with the latest chunk. */
  #end(): Move<Uint8Array> {
    if (this.#buffer?.size === LENT_BYTES) spare = this.#buffer;
    this.#buffer = undefined;
    return sliceIsOver() ? later<Uint8Array, void>(turn(), () => END) : END;
  }

  #close(): Promise<void> | void {
    this.#closed = true;
    this.#buffer = undefined;
    if (this.#file) return this.#file.close();
    if (this.#awaitingWriter && disk().may("write", this.#path)) return this.#stopAwaitingWriter();
  }

  /** Opening a FIFO waits for a writer and keeps the script alive. Only being that writer can call it off. */
  async #stopAwaitingWriter(): Promise<void> {
    let writer: Deno.FsFile | undefined;
    if (tried(() => writer = disk().open(this.#path!, { read: true, write: true }))) await this.#awaitingWriter;
    writer?.close();
  }

  #explained(error: unknown): unknown {
    return explain(error, `read ${this.origin.name}`);
  }
}
