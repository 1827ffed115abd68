// The cursors that change, keep or drop items one at a time.

import { isThenable } from "./checks.ts";
import { Cursor, END, later, type Move, WAIT } from "./cursor.ts";
import { detach } from "./detach.ts";
import { checkAnswer } from "./source.ts";

/** Stands for "no output for this item". */
export const SKIP: unique symbol = Symbol("skip");
/** What becomes of one item: an output, nothing, or the end of the stream. */
export type Verdict<T> = T | typeof SKIP | typeof END;

/** Passes each item through a synchronous function. */
export function sift<I, O>(
  source: Cursor<I>,
  decide: (item: I) => Verdict<O>,
  { pure }: { pure: boolean },
): Cursor<O> {
  return new Cursor<O>({
    source,
    pure,
    next() {
      for (;;) {
        const item = source.take();
        if (item === WAIT || item === END) return item as typeof WAIT | typeof END;
        const verdict = decide(item);
        if (verdict !== SKIP) return verdict;
      }
    },
  });
}

/**
 * Like `sift`, but first calls a user's callback, which may be async, with each item. If the result is used as an
 * answer, `who` names the function, and a command is refused as the result.
 */
export function siftByCallback<I, A, O>(
  source: Cursor<I>,
  ask: (item: I) => A | PromiseLike<A>,
  decide: (answer: A, item: I) => Verdict<O>,
  who?: string,
): Cursor<O> {
  function resumeAfter(answer: PromiseLike<A>, item: I): Move<O> {
    if (who !== undefined) checkAnswer(who, answer);
    return later<O, A>(answer, (settled) => {
      const verdict = decide(settled, item);
      return verdict === SKIP ? next() : verdict;
    });
  }
  function next(): Move<O> {
    for (;;) {
      const item = source.take();
      if (item === WAIT || item === END) return item as typeof WAIT | typeof END;
      const answer = ask(item);
      if (isThenable(answer)) return resumeAfter(answer as PromiseLike<A>, item);
      const verdict = decide(answer, item);
      if (verdict !== SKIP) return verdict;
    }
  }
  return new Cursor<O>({ source, pure: false, next });
}

/**
 * Makes a `decide` function that keeps or drops items. A kept string is copied, so that it does not hold on to the
 * block of text that it was cut from. In a long run of kept items the block is needed anyway, so the copying stops.
 */
export function selector<T>(): (keep: unknown, item: T) => Verdict<T> {
  const longRun = 1000;
  let run = 0;
  return (keep, item) => {
    if (keep) return run++ < longRun ? detach(item) : item;
    run = 0;
    return SKIP;
  };
}

/** Passes on the first `count` items, and never asks for another. */
export function takeFirst<T>(source: Cursor<T>, count: number): Cursor<T> {
  return new Cursor<T>({
    source,
    pure: true,
    next() {
      if (count === 0) return later<T, void>(source.close(), () => END);
      const step = source.take();
      if (step !== WAIT) count--;
      return step;
    },
  });
}
