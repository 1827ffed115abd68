// Runs a callback for several items at once, for `parallelMap`, `forEach` and `parallel`.

import { checkCount, checkOptions } from "./checks.ts";
import { Cursor, END, later, type Move, WAIT } from "./cursor.ts";
import { inBranch } from "./interrupt.ts";
import { paced } from "./source.ts";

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
