// The shape of a stage that needs its whole input before it can give anything.

import { Cursor, END, WAIT } from "./cursor.ts";
import { paced } from "./source.ts";

/** Holds items until the last has come. `finish` gives the function that hands out the results. */
export interface Gatherer<I, O> {
  add(item: I): void;
  finish(): () => O | typeof END;
}

/** Hands out the items of an array, for a `Gatherer`. */
export function handOut<T>(items: readonly T[]): () => T | typeof END {
  let index = 0;
  return () => index < items.length ? items[index++] : END;
}

/** Reads all of a source before it gives anything. */
export function gathered<I, O>(source: Cursor<I>, gatherer: Gatherer<I, O>): Cursor<O> {
  let give: (() => O | typeof END) | undefined;
  return new Cursor<O>({
    source,
    pure: true,
    next: paced<O>(() => {
      while (!give) {
        const step = source.take();
        if (step === WAIT) return WAIT;
        if (step === END) give = gatherer.finish();
        else gatherer.add(step);
      }
      return give();
    }),
  });
}
