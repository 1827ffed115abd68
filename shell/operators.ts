// The cursors behind the helper methods of Shell, and the shapes that the stages share.

import { isThenable } from "./checks.ts";
import { closeAll, Cursor, END, later, type Move, type Offer, WAIT, type Workings } from "./cursor.ts";
import { cursorOf, paced, type Source } from "./source.ts";

/** Stands for "no output for this item". */
export const SKIP: unique symbol = Symbol("skip");
/** What becomes of one item: an output, nothing, or the end of the stream. */
export type Verdict<T> = T | typeof SKIP | typeof END;

/** Passes each item through a synchronous function. `before` is called ahead of each request to the source. */
export function sift<I, O>(
  source: Cursor<I>,
  decide: (item: I) => Verdict<O>,
  { pure, before }: { pure: boolean; before?: () => void },
): Cursor<O> {
  return new Cursor<O>({
    source,
    pure,
    next() {
      for (;;) {
        before?.();
        const item = source.take();
        if (item === WAIT || item === END) return item as typeof WAIT | typeof END;
        const verdict = decide(item);
        if (verdict !== SKIP) return verdict;
      }
    },
  });
}

/** Like `sift`, but first puts each item to a user's callback, which may be async. */
export function consult<I, A, O>(
  source: Cursor<I>,
  ask: (item: I) => A | PromiseLike<A>,
  decide: (answer: A, item: I) => Verdict<O>,
): Cursor<O> {
  const resumeAfter = (answer: PromiseLike<A>, item: I): Move<O> =>
    later<O, A>(answer, (settled) => {
      const verdict = decide(settled, item);
      return verdict === SKIP ? next() : verdict;
    });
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

/** Copies a string. V8 makes a long substring a view, which keeps the whole block that it was cut from alive. */
export function detach<T>(item: T): T {
  return typeof item === "string" && item.length > 12 ? (" " + item).slice(1) as T : item;
}

/** Makes a `decide` function for selecting items. Survivors are detached, unless nearly everything survives. */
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

/** Reads each source in turn, and closes it before it asks for the next. */
export function flatten<T>(sources: Cursor<Source<T> | Cursor<T>>, pure: boolean): Cursor<T> {
  let inner: Cursor<T> | undefined;
  // An array needs no closing, so it needs no cursor either.
  let array: readonly T[] = [];
  let index = 0;
  return new Cursor<T>({
    source: sources,
    pure,
    release: (reason) => inner?.close(reason),
    next: paced<T>(function next(): Move<T> {
      for (;;) {
        if (index < array.length) return array[index++];
        if (inner) {
          const step = inner.take();
          if (step === WAIT) return later(inner.wait());
          if (step !== END) return step;
          return later<T, void>(inner.close(), () => {
            inner = undefined;
            return next();
          });
        }
        const source = sources.take();
        if (source === WAIT || source === END) return source;
        index = 0;
        array = Array.isArray(source) ? source : [];
        if (array !== source) inner = cursorOf("The callback of flatMap", source as Source<T>);
      }
    }),
  });
}

/** Joins cursors end to end. Closing it closes those that were never reached, too. */
export function concatenate<T>(parts: Cursor<T>[]): Cursor<T> {
  let index = 0;
  const sources = new Cursor<Cursor<T>>({
    pure: true,
    next: () => parts[index++] ?? END,
    release: (reason) => closeAll(parts.slice(index), reason),
  });
  return flatten(sources, parts.every((part) => part.pure));
}

/** Puts off making a pure cursor until its first item is wanted. */
export function lazily<T>(make: () => Cursor<T>, offer?: Offer): Cursor<T> {
  let inner: Cursor<T> | undefined;
  return new Cursor<T>({
    pure: true,
    offer,
    release: (reason) => inner?.close(reason),
    next() {
      const step = (inner ??= make()).take();
      return step === WAIT ? later(inner.wait()) : step;
    },
  });
}

/** Like `lazily`, for a cursor whose making is async. `source` is what that will read, and is closed in any case. */
export function deferred<T>(
  make: () => Promise<Cursor<T>>,
  workings: Pick<Workings<T>, "pure" | "source" | "offer">,
): Cursor<T> {
  let making: Promise<Cursor<T>> | undefined;
  let inner: Cursor<T> | undefined;
  const start = async (): Promise<Cursor<T>> => inner = await make();
  return new Cursor<T>({
    ...workings,
    release: (reason) => making?.then((made) => made.close(reason), () => {}),
    next() {
      if (!inner) return later(making = start());
      const step = inner.take();
      return step === WAIT ? later(inner.wait()) : step;
    },
  });
}

/**
 * Splits a cursor in two. The platform's `tee` does not serve: stopping one branch there waits until the other has
 * stopped too, and an error discards what the slower branch has yet to read.
 */
export function tee<T>(source: Cursor<T>): [Cursor<T>, Cursor<T>] {
  /** A link holds nothing until the leading branch reaches it. Links that both have passed are garbage. */
  interface Link {
    filled?: { item: T; next: Link };
  }
  let failure: { error: unknown } | undefined;
  let open = 2;

  function branch(position: Link): Cursor<T> {
    return new Cursor<T>({
      pure: source.pure,
      next(): Move<T> {
        if (!position.filled) {
          if (failure) throw failure.error;
          try {
            const item = source.take();
            if (item === WAIT) return later(source.wait());
            if (item === END) return END;
            position.filled = { item, next: {} };
          } catch (error) {
            failure = { error };
            throw error;
          }
        }
        const { item, next } = position.filled;
        position = next;
        return item;
      },
      release(reason) {
        position = {};
        return --open === 0 && source.close(reason);
      },
    });
  }

  const start: Link = {};
  return [branch(start), branch(start)];
}
