import { type Cursor, END, ignore } from "./cursor.ts";
import { supervised } from "./interrupt.ts";
import { readerCursor } from "./source.ts";

/**
 * Shares one cursor between the two ways of reading a Shell. The platform pulls single items from it through the Web
 * queue; the library's own consumers claim it whole, once.
 */
export class Outlet<T> {
  #cursor: Cursor<T>;
  #controller!: ReadableStreamDefaultController<T>;
  #pulling = false;
  #spent = false;
  /** The lock and the cursor that a consumer of ours holds. */
  #claim?: { reader: ReadableStreamDefaultReader<T>; cursor: Cursor<T> };

  constructor(cursor: Cursor<T>) {
    this.#cursor = cursor;
  }

  /** The platform's view of the cursor. */
  underlyingSource(): UnderlyingDefaultSource<T> {
    return {
      start: (controller) => void (this.#controller = controller),
      pull: () => this.#pull(),
      cancel: (reason) => this.close(reason),
    };
  }

  /** Whether a consumer of ours holds the stream. */
  get claimed(): boolean {
    return this.#claim !== undefined;
  }

  /** Throws if the Shell has been handed to a consumer, read to its end or cancelled. */
  checkUnused(): void {
    if (this.#claim || (this.#spent && !this.#queueInUse())) {
      throw new TypeError("This Shell has already been used, and can be read only once: make a new one");
    }
  }

  /** Locks `stream`, which is the Shell, and gives the cursor for its remaining items. */
  claim(stream: ReadableStream<T>): Cursor<T> {
    if (stream.locked && !this.#claim) {
      throw new TypeError("This Shell is already being used by a reader or a pipe, and can be read only once");
    }
    const reader = stream.getReader();
    // A reader that left during a read has an item in the Web queue, or on its way there, which must come first.
    this.#claim = { reader, cursor: this.#queueInUse() ? readerCursor(reader) : this.#cursor };
    return this.#claim.cursor;
  }

  /** Undoes `claim`, so that the remaining items can be read in any way. */
  unclaim(): void {
    this.#claim?.reader.releaseLock();
    this.#claim = undefined;
  }

  /** Releases everything upstream. */
  close(reason?: unknown): Promise<void> {
    this.#spent = true;
    return this.#cursor.close(reason);
  }

  #queueInUse(): boolean {
    return this.#pulling || (this.#controller.desiredSize ?? 0) < 0;
  }

  async #pull(): Promise<void> {
    this.#pulling = true;
    try {
      const step = await supervised(this.#cursor.read());
      if (step !== END) return this.#controller.enqueue(step);
      await this.close();
      this.#controller.close();
    } catch (error) {
      await this.close(error).catch(ignore);
      throw error;
    } finally {
      this.#pulling = false;
    }
  }
}
