// Consumes a cursor and closes it: the loop under every sink.

import { isThenable } from "./checks.ts";
import { type Cursor, END, ignore, WAIT } from "./cursor.ts";
import { hook } from "./hook.ts";
import { interruptible } from "./interrupt.ts";

/** Runs `body` on a cursor and then closes it. A failure to close never hides the body's own error. */
export async function consume<T, R>(source: Cursor<T>, body: (cursor: Cursor<T>) => Promise<R>): Promise<R> {
  const cursor = interruptible(source);
  const blame = hook.site();
  try {
    const result = await body(cursor);
    await cursor.close();
    return result;
  } catch (error) {
    await cursor.close(error).catch(ignore);
    throw blame(error);
  }
}

/** Hands every item to `each`, waiting for any promise that it returns, and closes the cursor. */
export function drain<T>(source: Cursor<T>, each: (item: T) => unknown): Promise<void> {
  return consume(source, async (cursor) => {
    for (let pause = takeUntilWait(cursor, each); pause; pause = takeUntilWait(cursor, each)) await pause;
  });
}

/** Runs until something must be awaited. V8 optimises this loop better outside an async function. */
function takeUntilWait<T>(cursor: Cursor<T>, each: (item: T) => unknown): PromiseLike<unknown> | undefined {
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
