import { checkArity, checkCount, checkFunction, checkOptions, isThenable } from "./checks.ts";
import { checkStage, connect } from "./connect.ts";
import { type Cursor, END, ignore } from "./cursor.ts";
import { collect, consume, drain } from "./drain.ts";
import { flatten } from "./flatten.ts";
import { checkFold, type Fold, type PickingFold } from "./fold.ts";
import { length } from "./folds.ts";
import { adapterOfHollow, hollowShell, withHollowShells } from "./hollow.ts";
import { hook } from "./hook.ts";
import { selector, sift, siftByCallback, SKIP, takeFirst } from "./operators.ts";
import { parallelCursor, type ParallelOptions, parallelSettings } from "./parallel.ts";
import { cursorOf, isCommand, markAsSource, type Source } from "./source.ts";
import { NO_READ_AHEAD, StreamAdapter } from "./stream_adapter.ts";
import { tee } from "./tee.ts";

/** What `Shell.pipe` accepts: any `{ readable, writable }` pair that takes `I` and gives `O`. */
export interface Pipe<I, O> {
  /** Where the stage's input is written. */
  readonly writable: WritableStream<I>;
  /** Where its output is read. */
  readonly readable: ReadableStream<O>;
}

/** Options of `Shell.forEach`. */
export interface ForEachOptions {
  /** The most items that are under way at once. */
  concurrency?: number;
}

const NEVER_RUN =
  "a stream was made but never run: end it with .forEach, .toArray or a sink such as sh(…), and await that";

let adapterOf: <T>(shell: Shell<T>) => StreamAdapter<T>;

/**
 * A lazy, single-use stream of items. It is a real `ReadableStream`, so it works wherever one does.
 *
 * Nothing is opened, spawned or read before the first read, and no callback runs before its result is wanted. Stopping
 * early (`break`, `take`, `cancel`, a throw, `await using`) releases everything upstream before control returns.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { grep, input } from "@terrapin/shell";
 *
 * const longErrors = await input("app.log").pipe(grep("ERROR")).filter((line) => line.length > 200).count();
 * ```
 */
export class Shell<T> extends ReadableStream<T> implements AsyncDisposable {
  readonly #adapter: StreamAdapter<T>;

  static {
    adapterOf = (shell) => #adapter in shell ? shell.#adapter : adapterOfHollow(shell);
    markAsSource(this.prototype, function (): Cursor<unknown> {
      return claim(this);
    });
  }

  /** The same as `Shell.from`, but always a new Shell. */
  constructor(source: Source<T>) {
    const adapter = new StreamAdapter(cursorOf("Shell.from", source));
    super(adapter, NO_READ_AHEAD);
    this.#adapter = adapter;
    adapter.stream = this;
  }

  /** Makes a Shell of any stream, iterable or async iterable. */
  static override from<T>(source: Source<T>): Shell<T>;
  /** The signature of `ReadableStream.from`. Unlike there, a promise among the items stays a promise. */
  static override from<T>(source: AsyncIterable<T> | Iterable<T | PromiseLike<T>>): Shell<T>;
  static override from(source: Source<unknown>): Shell<unknown> {
    checkArity("Shell.from", arguments, 1, "write Shell.from(source).map(fn)");
    return source instanceof Shell ? source : new Shell(source);
  }

  /** Sends the items through the stages in turn. Types are followed through eight; chain `.pipe` for more. */
  pipe(): Shell<T>;
  /** Sends the items through a stage. */
  pipe<A>(a: Pipe<T, A>): Shell<A>;
  /** Sends the items through two stages. */
  pipe<A, B>(a: Pipe<T, A>, b: Pipe<A, B>): Shell<B>;
  /** Sends the items through three stages. */
  pipe<A, B, C>(a: Pipe<T, A>, b: Pipe<A, B>, c: Pipe<B, C>): Shell<C>;
  /** Sends the items through four stages. */
  pipe<A, B, C, D>(a: Pipe<T, A>, b: Pipe<A, B>, c: Pipe<B, C>, d: Pipe<C, D>): Shell<D>;
  /** Sends the items through five stages. */
  pipe<A, B, C, D, E>(a: Pipe<T, A>, b: Pipe<A, B>, c: Pipe<B, C>, d: Pipe<C, D>, e: Pipe<D, E>): Shell<E>;
  /** Sends the items through six stages. */
  pipe<A, B, C, D, E, F>(
    ...stages: [Pipe<T, A>, Pipe<A, B>, Pipe<B, C>, Pipe<C, D>, Pipe<D, E>, Pipe<E, F>]
  ): Shell<F>;
  /** Sends the items through seven stages. */
  pipe<A, B, C, D, E, F, G>(
    ...stages: [Pipe<T, A>, Pipe<A, B>, Pipe<B, C>, Pipe<C, D>, Pipe<D, E>, Pipe<E, F>, Pipe<F, G>]
  ): Shell<G>;
  /** Sends the items through eight stages. */
  pipe<A, B, C, D, E, F, G, H>(
    ...stages: [Pipe<T, A>, Pipe<A, B>, Pipe<B, C>, Pipe<C, D>, Pipe<D, E>, Pipe<E, F>, Pipe<F, G>, Pipe<G, H>]
  ): Shell<H>;
  /** Sends the items through any number of stages that keep their type. */
  pipe(...stages: Pipe<T, T>[]): Shell<T>;
  pipe(...stages: Pipe<unknown, unknown>[]): Shell<unknown> {
    for (const stage of stages) checkStage(".pipe", stage);
    return shellOf(stages.reduce<Cursor<unknown>>(connect, claim(this)), warningFor([this, ...stages]));
  }

  /** The same as `pipe` with one stage. With `options` it is the platform's pipe, which starts at once. */
  override pipeThrough<U>(stage: Pipe<T, U>, options?: StreamPipeOptions): Shell<U> {
    if (options === undefined) return this.pipe(stage);
    adapterOf(this).beforeReader();
    return Shell.from(super.pipeThrough(stage, options));
  }

  /** Replaces each item with the callback's result. An async callback runs for one item at a time. */
  map<U>(fn: (item: T) => U | PromiseLike<U>): Shell<U> {
    checkFunction(".map", fn);
    checkArity(".map", arguments, 1, "for several items at once, use .parallelMap");
    return shellOf(siftByCallback<T, U, U>(claim(this), fn, (result) => result));
  }

  /** Keeps the items of the type that the callback tests for. */
  filter<U extends T>(keep: (item: T) => item is U): Shell<U>;
  /** Keeps the items for which the callback, sync or async, gives a truthy result. */
  filter(keep: (item: T) => unknown): Shell<T>;
  filter(keep: (item: T) => unknown): Shell<T> {
    checkFunction(".filter", keep);
    checkArity(".filter", arguments, 1);
    return shellOf(siftByCallback<T, unknown, T>(claim(this), keep, selector(), ".filter"));
  }

  /** Replaces each item with all the items of the source that the callback, sync or async, gives for it. */
  flatMap<U>(fn: (item: T) => Source<U> | Promise<Source<U>>): Shell<U> {
    checkFunction(".flatMap", fn);
    checkArity(".flatMap", arguments, 1);
    // A command is both a source and a thenable, and here it is meant as a source.
    const open = (item: T): unknown => {
      const result = withHollowShells(fn, item);
      return isCommand(result) ? cursorOf(".flatMap", result as unknown as Source<U>) : result;
    };
    return shellOf(flatten(siftByCallback(claim(this), open, (source) => source as Source<U>), false));
  }

  /** Keeps the first `count` items, then stops everything upstream. */
  take(count: number): Shell<T> {
    checkCount(".take", count);
    checkArity(".take", arguments, 1);
    return shellOf(takeFirst(claim(this), count), warningFor([this]));
  }

  /** Leaves out the first `count` items. */
  drop(count: number): Shell<T> {
    checkCount(".drop", count);
    checkArity(".drop", arguments, 1);
    return shellOf(sift<T, T>(claim(this), (item) => count-- > 0 ? SKIP : item, { pure: true }), warningFor([this]));
  }

  /**
   * Like `map`, with up to `concurrency` items under way. The first failure, or an early stop, aborts `signal` for the
   * others and waits for them.
   */
  parallelMap<U>(fn: (item: T, signal: AbortSignal) => U | PromiseLike<U>, options: ParallelOptions = {}): Shell<U> {
    checkFunction(".parallelMap", fn);
    checkArity(".parallelMap", arguments, 2);
    const settings = parallelSettings(".parallelMap", options);
    return shellOf(parallelCursor(claim(this), fn, settings));
  }

  /** Calls `fn` for each item, and waits for each promise that it returns. */
  forEach(fn: (item: T) => unknown): Promise<void>;
  /** Calls `fn` for up to `concurrency` items at once, by the rules of `parallelMap`. */
  forEach(fn: (item: T, signal: AbortSignal) => unknown, options: ForEachOptions): Promise<void>;
  async forEach(fn: (item: T, signal: AbortSignal) => unknown, options?: ForEachOptions): Promise<void> {
    checkFunction(".forEach", fn);
    checkArity(".forEach", arguments, 2);
    if (options === undefined) return await drain(claim(this), fn as (item: T) => unknown);
    checkOptions(".forEach", options, ["concurrency"]);
    const settings = parallelSettings(".forEach", { concurrency: options.concurrency ?? 1, ordered: false });
    await drain(parallelCursor(claim(this), fn, settings), ignore);
  }

  /** Gathers the items. */
  async toArray(): Promise<T[]> {
    checkArity(".toArray", arguments, 0);
    return await collect(claim(this));
  }

  /** Gives the first item, or `undefined` if there is none, and stops everything upstream. */
  async first(): Promise<T | undefined> {
    checkArity(".first", arguments, 0, "write .filter(fn).first(), or .take(n)");
    const step = await consume(claim(this), (cursor) => cursor.read());
    return step === END ? undefined : step;
  }

  /** Counts the items. */
  async count(): Promise<number> {
    checkArity(".count", arguments, 0, "write .filter(fn).count()");
    const cursor = claim(this);
    const dropped = cursor.offer?.countOnly?.();
    let count = 0;
    await drain(cursor, () => count++);
    return count + (dropped?.() ?? 0);
  }

  /** Combines the items from first to last, with a sync or async callback. */
  async reduce<R>(fn: (total: R, item: T) => R | PromiseLike<R>, initial: R): Promise<R> {
    checkFunction(".reduce", fn);
    if (arguments.length < 2) throw new TypeError(".reduce needs an initial value: write .reduce(fn, initial)");
    checkArity(".reduce", arguments, 2);
    let total = initial;
    await drain(claim(this), (item) => {
      const result = fn(total, item);
      if (isThenable(result)) return (result as PromiseLike<R>).then((settled) => total = settled);
      total = result;
    });
    return total;
  }

  /** Summarises the items with a fold, such as `countLines` or `Folds.mean`. */
  fold<R>(fold: Fold<T, R>): Promise<R>;
  /** Picks one of the items with `Folds.min`, `Folds.max` or `Folds.last`. */
  fold(fold: PickingFold): Promise<T | undefined>;
  async fold(fold: unknown): Promise<unknown> {
    checkFold(".fold", fold);
    checkArity(".fold", arguments, 1, "for several folds, use Folds.all");
    if (fold === length) return await this.count();
    const pass = fold.start();
    await drain(claim(this), (item) => pass.add(item));
    return pass.result();
  }

  /** Iterates over the items. With `preventCancel`, a loop that stops early leaves the rest to be read. */
  override values(options?: { preventCancel?: boolean }): AsyncIterableIterator<T> {
    checkOptions(".values", options ?? {}, ["preventCancel"]);
    return adapterOf(this).iterator(Boolean(options?.preventCancel));
  }

  /** Iterates over the items, for `for await`. */
  override [Symbol.asyncIterator](options?: { preventCancel?: boolean }): AsyncIterableIterator<T> {
    return this.values(options);
  }

  /** A Shell is not a byte stream, so this form throws. */
  override getReader(options: { mode: "byob" }): ReadableStreamBYOBReader;
  /** Locks the Shell to a reader. Once that is released, the Shell carries on from the next item. */
  override getReader(): ReadableStreamDefaultReader<T>;
  /** Locks the Shell to a reader. */
  override getReader(options?: ReadableStreamGetReaderOptions): ReadableStreamReader<T>;
  override getReader(options?: ReadableStreamGetReaderOptions): ReadableStreamReader<T> {
    adapterOf(this).beforeReader();
    return super.getReader(options);
  }

  /** Splits the Shell in two. As on any stream, what one branch has not read yet is kept in memory. */
  override tee(): [Shell<T>, Shell<T>] {
    const [left, right] = tee(claim(this));
    return [optionalShellOf(left), optionalShellOf(right)];
  }

  /** Writes the items to a `WritableStream`. */
  override async pipeTo(destination: WritableStream<T>, options?: StreamPipeOptions): Promise<void> {
    adapterOf(this).beforeReader();
    await super.pipeTo(destination, options);
  }

  /** Stops everything upstream. A `for await` over this Shell ends; any other consumer that is reading it throws. */
  override cancel(reason?: unknown): Promise<void> {
    return adapterOf(this).claimed ? adapterOf(this).cancel(reason) : super.cancel(reason);
  }

  /** Throws a `TypeError`, since a Shell has no text until it is read. So do `${shell}`, `+`, `String` and `join`. */
  override toString(): string {
    throw new TypeError(
      "A Shell cannot become a string: write await strict(shell) for its text, await Bytes.strict(shell) for its " +
        'bytes, or cat(["first line"], shell) to add lines to it',
    );
  }

  /** Stops everything upstream, whoever is reading. */
  [Symbol.asyncDispose](): Promise<void> {
    const blame = hook.site();
    return adapterOf(this).close().catch((error) => Promise.reject(blame(error)));
  }
}

function claim<T>(shell: Shell<T>): Cursor<T> {
  return adapterOf(shell).claim();
}

/** Makes the Shell that reads a cursor. If it has callbacks, or a warning is given, it must be run before the end. */
export function shellOf<T>(cursor: Cursor<T>, neverRun?: string): Shell<T> {
  const shell = optionalShellOf(cursor);
  if (neverRun !== undefined || !cursor.pure) adapterOf(shell).expectRun(neverRun ?? NEVER_RUN);
  return shell;
}

/** A Shell that is built from a command, or from a Shell that had to be run, has to be run in its place. */
export function warningFor(parts: unknown[]): string | undefined {
  return parts.some((part) => part instanceof Shell ? adapterOf(part).mustRun : isCommand(part))
    ? NEVER_RUN
    : undefined;
}

/** Makes a Shell that draws no warning if nobody reads it. */
export function optionalShellOf<T>(cursor: Cursor<T>): Shell<T> {
  return hollowShell(Shell.prototype, cursor) as Shell<T> | undefined ?? new Shell(cursor as unknown as Source<T>);
}
