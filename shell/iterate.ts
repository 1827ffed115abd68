// Reads a cursor with `for await`, by the rules of the Streams standard.

import { type Cursor, END, ignore, WAIT } from "./cursor.ts";
import { hook } from "./hook.ts";

/** What an iterator needs of the stream that it has locked. */
interface LockedStream {
  /** Whether a loop that stops early leaves the rest to be read. */
  preventCancel: boolean;
  /** Whether `cancel` has been called on the stream, which ends the loop. */
  isCancelled(): boolean;
  /** Unlocks the stream. */
  end(isUsedUp: boolean): void;
}

/** Makes the iterator. A call of `next` or `return` waits for those before it. */
export function iterate<T>(cursor: Cursor<T>, stream: LockedStream): AsyncIterableIterator<T> {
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
      stream.end(true);
    }
  }

  async function fail(error: unknown): Promise<IteratorResult<T>> {
    if (stream.isCancelled()) return await finish();
    await finish(error).catch(ignore);
    throw blame(error);
  }

  async function waitForNext(): Promise<IteratorResult<T>> {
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
    if (!done && !stream.preventCancel) return finish(value);
    if (!done) stream.end(false);
    done = true;
    return Promise.resolve({ value, done });
  }

  return {
    next() {
      if (waiting > 0 || done) return enqueue(waitForNext);
      try {
        const step = cursor.take();
        return step === WAIT || step === END ? enqueue(waitForNext) : Promise.resolve({ value: step, done: false });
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
