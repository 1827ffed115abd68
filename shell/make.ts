// Sources that need no I/O.

import { checkArity, checkFunction } from "./checks.ts";
import { closeAll, Cursor, END, later, type Move, WAIT } from "./cursor.ts";
import { concatenate } from "./flatten.ts";
import { parallelCursor, type ParallelOptions, parallelSettings } from "./parallel.ts";
import { type Shell, shellOf, warningFor } from "./shell.ts";
import { cursorOf, paced, type Source } from "./source.ts";

/**
 * Streams the items of an array or any other iterable.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { select, sort } from "@terrapin/shell";
 *
 * await select([3, 1, 2]).pipe(sort()).toArray(); // [1, 2, 3]
 * ```
 */
export function select<T>(items: Source<T>): Shell<T> {
  checkArity("select", arguments, 1, "put the items in an array");
  return shellOf(cursorOf("select", items), warningFor([items]));
}

/** A Shell with no items. Permissions: none. */
export function empty<T = never>(): Shell<T> {
  checkArity("empty", arguments, 0);
  return select<T>([]);
}

/**
 * Streams each source in turn. A source is not started until the one before it has ended.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { cat, input, stdout } from "@terrapin/shell";
 *
 * await stdout(cat(["name,size"], input("a.csv"), input("b.csv")));
 * ```
 */
export function cat<S extends Source<unknown>[]>(...sources: S): Shell<S[number] extends Source<infer T> ? T : never> {
  const neverRun = warningFor(sources);
  return shellOf(concatenate(sources.map((source) => cursorOf("cat", source))), neverRun) as never;
}

/**
 * Pairs the items of two sources, and stops both when either ends.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { input, paste, view } from "@terrapin/shell";
 *
 * await view(paste(input("names.txt"), input("scores.txt")));
 * ```
 */
export function paste<A, B>(a: Source<A>, b: Source<B>): Shell<[A, B]> {
  checkArity("paste", arguments, 2);
  const neverRun = warningFor([a, b]);
  const left = cursorOf("paste", a);
  const right = cursorOf("paste", b);
  function partner(first: A): Move<[A, B]> {
    const second = right.take();
    if (second === WAIT) return later(right.wait(), () => partner(first));
    return second === END ? END : [first, second];
  }
  return shellOf(
    new Cursor<[A, B]>({
      pure: left.pure && right.pure,
      release: (reason) => closeAll([left, right], reason),
      next() {
        const first = left.take();
        return first === WAIT ? later(left.wait()) : first === END ? END : partner(first);
      },
    }),
    neverRun,
  );
}

function forever<T>(item: T): Shell<T> {
  return shellOf(new Cursor<T>({ pure: true, next: paced<T>(() => item) }));
}

/** Streams the line `y` for ever. Permissions: none. */
export function yes(): Shell<string> {
  checkArity("yes", arguments, 0, "write yes().map(() => text)");
  return forever("y");
}

/** Streams `undefined` for ever. Permissions: none. */
export function endless(): Shell<undefined> {
  checkArity("endless", arguments, 0);
  return forever(undefined);
}

/**
 * Calls the functions, several at a time, and streams their results. It follows the rules of `Shell.parallelMap`.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, parallel, sh } from "@terrapin/shell";
 *
 * await sh(parallel([(signal) => $`deno lint`.with({ signal }), (signal) => $`deno test`.with({ signal })]));
 * ```
 */
export function parallel<T>(
  thunks: Source<(signal: AbortSignal) => T | PromiseLike<T>>,
  options: ParallelOptions = {},
): Shell<T> {
  checkArity("parallel", arguments, 2);
  const settings = parallelSettings("parallel", options);
  return shellOf(parallelCursor(cursorOf("parallel", thunks), (thunk, signal) => {
    checkFunction("Each task of parallel", thunk);
    return thunk(signal);
  }, settings));
}
