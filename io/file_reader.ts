import { attempt, explain, failure, tried } from "../host/errors.ts";
import { gate } from "../host/gate/gate.ts";
import type { Place } from "../host/place.ts";
import { isGranted } from "../host/runtime.ts";
import { Cursor, END, ignore, later, type Move } from "../shell/cursor.ts";
import { sliceIsOver, turn } from "../shell/pace.ts";
import { CHUNK_BYTES, ChunkBuffer } from "./chunks.ts";
import { offering } from "./shortcuts.ts";
import type { Origin } from "./text/options.ts";

/** A buffer that is used again can be larger, which saves system calls, and still fit in the processor's cache. */
const LENT_BYTES = 1 << 18;

/** Reads the file at a path, which is opened at the first read. */
export class FileReader {
  /** The file's bytes. A regular file ends where it ended when it was opened, so appending it to itself ends too. */
  readonly bytes: Cursor<Uint8Array>;
  readonly origin: Origin;
  readonly #place: Place;
  readonly #action: string;
  #buffer = new ChunkBuffer(CHUNK_BYTES);
  #path = "";
  #lending = false;
  #file?: Deno.FsFile;
  #isRegular = false;
  #left = Infinity;
  #awaitingWriter?: Promise<unknown>;
  #started = false;
  #closed = false;

  constructor(place: Place) {
    this.#place = place;
    this.#action = `read ${place}`;
    this.origin = { name: `${place}`, sniff: true };
    this.bytes = new Cursor<Uint8Array>({
      pure: true,
      next: () => this.#file ? this.#read(this.#file) : this.#open(),
      offer: offering({
        name: `${place}`,
        lend: () => void (this.#lending = true),
        file: () => this.#started ? undefined : place.path,
      }),
      release: () => this.#close(),
    });
  }

  #open(): Move<Uint8Array> {
    this.#started = true;
    this.#path = this.#place.path;
    const info = attempt(this.#action, () => Deno.statSync(this.#path));
    if (info.isDirectory) throw failure(this.#action, "it is a directory", Deno.errors.IsADirectory);
    if (info.isFile) {
      this.#isRegular = true;
      this.#file = attempt(this.#action, () => Deno.openSync(this.#path));
      // The path may have been replaced since the look at it. Files under /proc have content but no size.
      this.#left = attempt(this.#action, () => this.#file!.statSync()).size || Infinity;
      this.#buffer = new ChunkBuffer(Math.min(this.#left, this.#lending ? LENT_BYTES : CHUNK_BYTES));
    }
    if (this.#lending) this.#buffer.lend();
    if (this.#file) return this.#read(this.#file);
    const opening = Deno.open(this.#path).then((file) => this.#closed ? file.close() : void (this.#file = file));
    if (info.isFifo) this.#awaitingWriter = opening.catch(ignore);
    return later(this.#explained(opening));
  }

  async #close(): Promise<void> {
    this.#closed = true;
    if (this.#file) return this.#file.close();
    if (!this.#awaitingWriter || !isGranted({ name: "write", path: this.#path })) return;
    // Opening a FIFO waits for a writer and keeps the script alive. Only being that writer can call it off.
    let writer: Deno.FsFile | undefined;
    if (tried(() => writer = gate.openSync(this.#path, { read: true, write: true }))) await this.#awaitingWriter;
    writer?.close();
  }

  #read(file: Deno.FsFile): Move<Uint8Array> {
    const buffer = this.#buffer;
    if (!this.#isRegular) {
      const reading = this.#explained(file.read(buffer.space));
      return later<Uint8Array, number | null>(reading, (length) => length === null ? END : buffer.chunk(length));
    }
    if (this.#left === 0) return END;
    if (sliceIsOver()) return later(turn());
    const length = attempt(this.#action, () => file.readSync(buffer.space.subarray(0, this.#left)));
    if (length === null) return END;
    this.#left -= length;
    return buffer.chunk(length);
  }

  #explained<T>(work: Promise<T>): Promise<T> {
    return work.catch((error) => Promise.reject(explain(error, this.#action)));
  }
}
