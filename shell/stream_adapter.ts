// Puts a cursor behind a platform stream, so that foreign code can read it too.

import { type Cursor, END, ignore, WAIT } from "./cursor.ts";
import { hook, type Reenter } from "./hook.ts";
import { interruptible, supervised } from "./interrupt.ts";
import { iterate } from "./iterate.ts";
import { readerCursor } from "./source.ts";

/** The strategy of a stream over an adapter, which reads nothing ahead. */
export const NO_READ_AHEAD: QueuingStrategy = { highWaterMark: 0 };

/**
 * Shares one cursor between the two ways of reading a Shell. The platform pulls single items from it through the Web
 * queue; the library's own consumers claim it whole, once.
 */
export class StreamAdapter<T> implements UnderlyingDefaultSource<T> {
  readonly #cursor: Cursor<T>;
  #stream?: ReadableStream<T>;
  #controller?: ReadableStreamDefaultController<T>;
  #pulling = false;
  #usedUp = false;
  #cancelled = false;
  /** The lock and the cursor that a consumer of ours holds. */
  #claim?: { reader?: ReadableStreamDefaultReader<T>; cursor: Cursor<T> };
  /** Where the platform's reader was asked for. Its pulls may come from anywhere. */
  #reader?: { reenter?: Reenter; blame: <E>(error: E) => E };
  /** Withdraws the warning that the stream was never run. It is absent if there is no such warning. */
  #noteRun?: () => void;

  constructor(cursor: Cursor<T>) {
    this.#cursor = cursor;
  }

  /** The platform's stream that reads from here: the Shell itself, or for a hollow one a stream that is made now. */
  get stream(): ReadableStream<T> {
    if (!this.#stream) {
      this.#stream = new ReadableStream(this, NO_READ_AHEAD);
      if (this.#claim) this.#claim.reader = this.#stream.getReader();
    }
    return this.#stream;
  }

  set stream(shell: ReadableStream<T>) {
    this.#stream = shell;
  }

  /** Whether a consumer of ours holds the stream. */
  get claimed(): boolean {
    return this.#claim !== undefined;
  }

  /** Whether the stream draws a warning if it is never run. */
  get mustRun(): boolean {
    return this.#noteRun !== undefined;
  }

  /** Has a warning printed if the script ends and nobody has read or cancelled the stream. */
  expectRun(what: string): void {
    this.#noteRun ??= hook.expectRun(what);
  }

  /** Throws if the Shell has been handed to a consumer, read to its end or cancelled. */
  checkUnused(): void {
    if (this.#claim || (this.#usedUp && !this.#queueInUse())) {
      throw new TypeError("This Shell has already been used, and can be read only once: make a new one");
    }
  }

  /** Comes before the platform locks the stream for the calling code. */
  beforeReader(): void {
    this.checkUnused();
    this.#reader = { reenter: hook.scope(), blame: hook.site() };
  }

  /** Locks the stream, and gives the cursor for its remaining items. */
  claim(): Cursor<T> {
    this.checkUnused();
    if (this.#stream?.locked) {
      throw new TypeError("This Shell is already being used by a reader or a pipe, and can be read only once");
    }
    this.#noteRun?.();
    const reader = this.#stream && new ReadableStreamDefaultReader(this.#stream);
    // A reader that left during a read has an item in the Web queue, or on its way there, which must come first.
    this.#claim = { reader, cursor: reader && this.#queueInUse() ? readerCursor(reader) : this.#cursor };
    return this.#claim.cursor;
  }

  /** Locks the stream to an iterator. */
  iterator(preventCancel: boolean): AsyncIterableIterator<T> {
    const cursor = this.claim();
    return iterate(preventCancel ? cursor : interruptible(cursor), {
      preventCancel,
      isCancelled: () => this.#cancelled,
      end: (isUsedUp) => {
        this.#usedUp ||= isUsedUp;
        this.#claim?.reader?.releaseLock();
        this.#claim = undefined;
      },
    });
  }

  /** Releases everything upstream. */
  close(reason?: unknown): Promise<void> {
    this.#noteRun?.();
    this.#usedUp = true;
    return this.#cursor.close(reason);
  }

  pull(controller: ReadableStreamDefaultController<T>): Promise<void> {
    this.#controller = controller;
    this.#noteRun?.();
    return this.#reader?.reenter ? this.#reader.reenter(() => this.#pull()) : this.#pull();
  }

  cancel(reason: unknown): Promise<void> {
    this.#cancelled = true;
    return this.close(reason);
  }

  #queueInUse(): boolean {
    return this.#pulling || (this.#controller?.desiredSize ?? 0) < 0;
  }

  /** The item is wrapped in an object, since a promise would await an item that is a command, and so run it. */
  async #read(): Promise<{ item: T } | undefined> {
    for (let step = this.#cursor.take(); step !== END; step = this.#cursor.take()) {
      if (step !== WAIT) return { item: step };
      await this.#cursor.wait();
    }
  }

  async #pull(): Promise<void> {
    this.#pulling = true;
    try {
      const read = await supervised(this.#read());
      if (read) return this.#controller!.enqueue(read.item);
      await this.close();
      this.#controller!.close();
    } catch (error) {
      await this.close(error).catch(ignore);
      throw this.#reader ? this.#reader.blame(error) : error;
    } finally {
      this.#pulling = false;
    }
  }
}
