// Reads a cursor on behalf of a consumer, and closes it.

import { isThenable } from "./checks.ts";
import { type Cursor, END, ignore, WAIT } from "./cursor.ts";
import { interruptible } from "./interrupt.ts";

/** Runs `body` on a cursor and then closes it. A failure to close never hides the body's own error. */
export async function consume<T, R>(source: Cursor<T>, body: (cursor: Cursor<T>) => Promise<R>): Promise<R> {
  const cursor = interruptible(source);
  let result: R;
  try {
    result = await body(cursor);
  } catch (error) {
    await cursor.close(error).catch(ignore);
    throw error;
  }
  await cursor.close();
  return result;
}

/** Hands every item to `each`, waiting for any promise that it returns, and closes the cursor. */
export function drain<T>(source: Cursor<T>, each: (item: T) => unknown): Promise<void> {
  return consume(source, async (cursor) => {
    for (let pause = burst(cursor, each); pause; pause = burst(cursor, each)) await pause;
  });
}

/** Runs until something must be awaited. V8 optimises this loop better outside an async function. */
function burst<T>(cursor: Cursor<T>, each: (item: T) => unknown): PromiseLike<unknown> | undefined {
  for (;;) {
    const step = cursor.take();
    if (step === END) return undefined;
    if (step === WAIT) return cursor.wait();
    const result = each(step);
    if (isThenable(result)) return result;
  }
}

/** Gathers every item, and closes the cursor. */
export async function collect<T>(cursor: Cursor<T>): Promise<T[]> {
  const items: T[] = [];
  await drain(cursor, (item) => items.push(item));
  return items;
}

/** Reads a cursor for `for await`. `leave` is called, in place of closing the cursor, if the loop stops early. */
export function iterate<T>(cursor: Cursor<T>, leave?: () => void): AsyncIterableIterator<T> {
  let done = false;
  /** Calls that are still waiting; later calls queue behind them. */
  let waiting = 0;
  let last: Promise<unknown> = Promise.resolve();

  function enqueue(action: () => Promise<IteratorResult<T>>): Promise<IteratorResult<T>> {
    waiting++;
    const result = last.then(action).finally(() => waiting--);
    last = result.catch(ignore);
    return result;
  }

  async function fail(error: unknown): Promise<never> {
    done = true;
    await cursor.close(error).catch(ignore);
    throw error;
  }

  async function slowly(): Promise<IteratorResult<T>> {
    try {
      while (!done) {
        const step = cursor.take();
        if (step === WAIT) await cursor.wait();
        else if (step === END) done = true;
        else return { value: step, done: false };
      }
    } catch (error) {
      return fail(error);
    }
    await cursor.close();
    return { value: undefined, done: true };
  }

  return {
    next() {
      if (waiting > 0) return enqueue(slowly);
      if (done) return Promise.resolve({ value: undefined, done: true });
      try {
        const step = cursor.take();
        return step === WAIT || step === END ? enqueue(slowly) : Promise.resolve({ value: step, done: false });
      } catch (error) {
        return enqueue(() => fail(error));
      }
    },
    async return(value) {
      if (!done) {
        done = true;
        await (leave ? leave() : cursor.close());
      }
      return { value, done: true };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
