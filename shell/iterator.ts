import { type Cursor, END, ignore, WAIT } from "./cursor.ts";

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
