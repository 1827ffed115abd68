// Lets foreign code read a cursor: through the Web queue, or with `for await` by the Streams standard's rules.

import { type Cursor, END, ignore, WAIT } from "./cursor.ts";
import { hook, type Reenter } from "./hook.ts";
import { interruptible, supervised } from "./interrupt.ts";
import { readerCursor } from "./source.ts";

/** The strategy of a stream over an outlet, which reads nothing ahead. */
export const ON_DEMAND: QueuingStrategy = { highWaterMark: 0 };

/**
 * Shares one cursor between the two ways of reading a Shell. The platform pulls single items from it through the Web
 * queue; the library's own consumers claim it whole, once.
 */
export class Outlet<T> implements UnderlyingDefaultSource<T> {
  readonly #cursor: Cursor<T>;
  #stream?: ReadableStream<T>;
  #controller?: ReadableStreamDefaultController<T>;
  #pulling = false;
  #spent = false;
  #cancelled = false;
  /** The lock and the cursor that a consumer of ours holds. */
  #claim?: { reader?: ReadableStreamDefaultReader<T>; cursor: Cursor<T> };
  /** Where the platform's reader was asked for. Its pulls may come from anywhere. */
  #reader?: { reenter?: Reenter; blame: <E>(error: E) => E };
  /** Present if the stream has to be run, to say that it has been. */
  #ran?: () => void;

  constructor(cursor: Cursor<T>) {
    this.#cursor = cursor;
  }

  /** The platform's stream that reads from here: the Shell itself, or for a hollow one a stream that is made now. */
  get stream(): ReadableStream<T> {
    if (!this.#stream) {
      this.#stream = new ReadableStream(this, ON_DEMAND);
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
  get watched(): boolean {
    return this.#ran !== undefined;
  }

  /** Has a warning printed if the script ends and nobody has read or cancelled the stream. */
  watch(what: string): void {
    this.#ran ??= hook.expectRun(what);
  }

  /** Throws if the Shell has been handed to a consumer, read to its end or cancelled. */
  checkUnused(): void {
    if (this.#claim || (this.#spent && !this.#queueInUse())) {
      throw new TypeError("This Shell has already been used, and can be read only once: make a new one");
    }
  }

  /** Comes before the platform locks the stream for the calling code. */
  admitReader(): void {
    this.checkUnused();
    this.#reader = { reenter: hook.scope(), blame: hook.site() };
  }

  /** Locks the stream, and gives the cursor for its remaining items. */
  claim(): Cursor<T> {
    this.checkUnused();
    if (this.#stream?.locked) {
      throw new TypeError("This Shell is already being used by a reader or a pipe, and can be read only once");
    }
    this.#ran?.();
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
        this.#spent ||= isUsedUp;
        this.#claim?.reader?.releaseLock();
        this.#claim = undefined;
      },
    });
  }

  /** Releases everything upstream. */
  close(reason?: unknown): Promise<void> {
    this.#ran?.();
    this.#spent = true;
    return this.#cursor.close(reason);
  }

  pull(controller: ReadableStreamDefaultController<T>): Promise<void> {
    this.#controller = controller;
    this.#ran?.();
    return this.#reader?.reenter ? this.#reader.reenter(() => this.#pull()) : this.#pull();
  }

  cancel(reason: unknown): Promise<void> {
    this.#cancelled = true;
    return this.close(reason);
  }

  #queueInUse(): boolean {
    return this.#pulling || (this.#controller?.desiredSize ?? 0) < 0;
  }

  /** The item comes in a box, since a promise would wait for one that can be awaited, and so run a command. */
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

/** What an iterator needs of the stream that it has locked. */
interface Lease {
  /** Whether a loop that stops early leaves the rest to be read. */
  preventCancel: boolean;
  /** Whether `cancel` has been called on the stream, which ends the loop. */
  isCancelled(): boolean;
  /** Unlocks the stream. */
  end(isUsedUp: boolean): void;
}

/** Makes the iterator. A call of `next` or `return` waits for those before it. */
function iterate<T>(cursor: Cursor<T>, lease: Lease): AsyncIterableIterator<T> {
  const blame = hook.site();
  let done = false;
  let waiting = 0;
  let last: Promise<unknown> = Promise.resolve();

  function enqueue(action: () => Promise<IteratorResult<T>>): Promise<IteratorResult<T>> {
    waiting++;
    const result = last.then(action).finally(() => waiting--);
    last = result.catch(ignore);
    return result;
  }

  async function finish(value?: unknown): Promise<IteratorResult<T>> {
    done = true;
    try {
      await cursor.close(value);
      return { value, done };
    } catch (error) {
      throw blame(error);
    } finally {
      lease.end(true);
    }
  }

  async function fail(error: unknown): Promise<IteratorResult<T>> {
    if (lease.isCancelled()) return await finish();
    await finish(error).catch(ignore);
    throw blame(error);
  }

  async function slowly(): Promise<IteratorResult<T>> {
    if (done) return { value: undefined, done };
    try {
      for (let step = cursor.take(); step !== END; step = cursor.take()) {
        if (step !== WAIT) return { value: step, done: false };
        await cursor.wait();
      }
    } catch (error) {
      return fail(error);
    }
    return finish();
  }

  function leave(value: unknown): Promise<IteratorResult<T>> {
    if (!done && !lease.preventCancel) return finish(value);
    if (!done) lease.end(false);
    done = true;
    return Promise.resolve({ value, done });
  }

  return {
    next() {
      if (waiting > 0 || done) return enqueue(slowly);
      try {
        const step = cursor.take();
        return step === WAIT || step === END ? enqueue(slowly) : Promise.resolve({ value: step, done: false });
      } catch (error) {
        return enqueue(() => fail(error));
      }
    },
    return(value) {
      if (waiting > 0) return enqueue(() => leave(value));
      const leaving = leave(value);
      return enqueue(() => leaving);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
