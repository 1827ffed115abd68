// The cursors behind the helper methods of Shell, and the shapes that the stages share.

import { checkCount, checkOptions, isThenable } from "./checks.ts";
import { detach } from "./compare.ts";
import { closeAll, Cursor, END, later, type Move, type Offer, WAIT, type Workings } from "./cursor.ts";
import { inBranch } from "./interrupt.ts";
import { sliceIsOver, turn } from "./pace.ts";
import { checkAnswer, cursorOf, paced, type Source } from "./source.ts";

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

/** Like `sift`, but first puts each item to a user's callback, which may be async. `who` needs a real answer from it. */
export function consult<I, A, O>(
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
    release: (reason) => inner?.closeNow(reason),
    next: paced<T>(function next(): Move<T> {
      for (;;) {
        if (index < array.length) return array[index++];
        if (inner) {
          const step = inner.take();
          if (step === WAIT) return later(inner.wait());
          if (step !== END) return step;
          const closing = inner.closeNow();
          if (closing) {
            return later<T, void>(closing, () => {
              inner = undefined;
              return next();
            });
          }
          inner = undefined;
          if (sliceIsOver()) return later(turn());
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
    release: (reason) => inner?.closeNow(reason),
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

/** Options of `Shell.parallelMap` and `parallel`. */
export interface ParallelOptions {
  /** The most items that are running or waiting to be read. Default: the number of cores, but at least 4. */
  concurrency?: number;
  /** Whether results keep the order of their items (the default), or come as they finish. */
  ordered?: boolean;
}

/** Checks the options and fills in their defaults. */
export function parallelSettings(who: string, options: ParallelOptions): Required<ParallelOptions> {
  checkOptions(who, options, ["concurrency", "ordered"]);
  const { concurrency = Math.max(4, navigator.hardwareConcurrency), ordered = true } = options;
  checkCount(`The concurrency of ${who}`, concurrency, 1);
  return { concurrency, ordered };
}

/** Runs `work` on several items at once. An item holds its place from its start until its result has been read. */
export function parallelCursor<I, O>(
  source: Cursor<I>,
  work: (item: I, signal: AbortSignal) => O | PromiseLike<O>,
  { concurrency, ordered }: Required<ParallelOptions>,
): Cursor<O> {
  const abort = new AbortController();
  const running = new Set<Promise<void>>();
  /** Finished results, by their position in the output. */
  const results = new Map<number, O>();
  let started = 0;
  let finished = 0;
  let delivered = 0;
  let exhausted = false;
  let failure: { error: unknown } | undefined;
  let wake: (() => void) | undefined;

  function fail(error: unknown): void {
    failure ??= { error };
    abort.abort(error);
  }

  function start(item: I): void {
    const position = started++;
    let result: Promise<O>;
    try {
      // The promise is made inside the branch, since that is what runs a command which `work` returns.
      result = inBranch(() => Promise.resolve(work(item, abort.signal)));
    } catch (error) {
      // No further item starts, but the abort waits until the results that are there already have been taken in.
      failure ??= { error };
      result = Promise.reject(error);
    }
    const task: Promise<void> = result.then((value) => {
      // A task that returns after the abort may have given up halfway.
      if (!abort.signal.aborted) results.set(ordered ? position : finished++, value);
    }, fail).then(() => {
      running.delete(task);
      wake?.();
    });
    running.add(task);
  }

  /** Starts as many items as there is room for, and returns whether the source is waiting. */
  function fill(): boolean {
    while (!exhausted && !failure && started - delivered < concurrency) {
      try {
        const item = source.take();
        if (item === WAIT) return true;
        if (item === END) exhausted = true;
        else start(item);
      } catch (error) {
        // The items before the source's error are sound, so they finish and are delivered.
        failure = { error };
      }
    }
    return false;
  }

  let watchingSource = false;
  function next(): Move<O> {
    if (fill() && !watchingSource) {
      watchingSource = true;
      source.wait().then(() => {
        watchingSource = false;
        wake?.();
      });
    }
    if (results.has(delivered)) {
      const result = results.get(delivered) as O;
      results.delete(delivered++);
      return result;
    }
    if (running.size === 0 && failure) throw failure.error;
    if (running.size === 0 && exhausted) return END;
    return later(new Promise<void>((resolve) => wake = resolve));
  }

  return new Cursor<O>({
    source,
    pure: false,
    next: paced(next),
    async release() {
      if (running.size > 0) abort.abort();
      await Promise.all(running);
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
  const reasons: unknown[] = [undefined, undefined];

  function branch(position: Link, side: number): Cursor<T> {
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
        reasons[side] = reason;
        return --open === 0 && source.close(reasons.some((given) => given !== undefined) ? reasons : undefined);
      },
    });
  }

  const start: Link = {};
  return [branch(start, 0), branch(start, 1)];
}
