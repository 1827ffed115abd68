import { checkCount, checkFunction, isThenable } from "./checks.ts";
import { checkStage, connect } from "./connect.ts";
import { type Cursor, END } from "./cursor.ts";
import { collect, consume, drain, iterate } from "./drain.ts";
import { checkFold, type Fold, type PickingFold } from "./fold.ts";
import { interruptible } from "./interrupt.ts";
import { consult, flatten, selector, sift, SKIP, takeFirst, tee } from "./operators.ts";
import { Outlet } from "./outlet.ts";
import { parallelCursor, type ParallelOptions, parallelSettings } from "./parallel_map.ts";
import { cursorOf, ownSources, type Source } from "./source.ts";

/** What `Shell.pipe` accepts: any `{ readable, writable }` pair that takes `I` and gives `O`. */
export interface Pipe<I, O> {
  /** Where the stage's input is written. */
  readonly writable: WritableStream<I>;
  /** Where its output is read. */
  readonly readable: ReadableStream<O>;
}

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
  readonly #outlet: Outlet<T>;

  /** The same as `Shell.from`, but always a new Shell. */
  constructor(source: Source<T>) {
    const outlet = new Outlet(cursorOf("Shell.from", source));
    super(outlet.underlyingSource(), { highWaterMark: 0 });
    this.#outlet = outlet;
    ownSources.set(this, () => this.#claim());
  }

  /** Makes a Shell of any stream, iterable or async iterable. */
  static override from<T>(source: Source<T>): Shell<T>;
  /** The signature of `ReadableStream.from`. Unlike there, a promise among the items stays a promise. */
  static override from<T>(source: AsyncIterable<T> | Iterable<T | PromiseLike<T>>): Shell<T>;
  static override from(source: Source<unknown>): Shell<unknown> {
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
    return shellOf(stages.reduce<Cursor<unknown>>(connect, this.#claim()));
  }

  /** The same as `pipe` with one stage. With `options` it is the platform's pipe, which starts at once. */
  override pipeThrough<U>(stage: Pipe<T, U>, options?: StreamPipeOptions): Shell<U> {
    if (options === undefined) return this.pipe(stage);
    this.#outlet.checkUnused();
    return Shell.from(super.pipeThrough(stage, options));
  }

  /** Replaces each item with the callback's result. An async callback runs for one item at a time. */
  map<U>(fn: (item: T) => U | PromiseLike<U>): Shell<U> {
    checkFunction(".map", fn);
    return shellOf(consult<T, U, U>(this.#claim(), fn, (result) => result));
  }

  /** Keeps the items of the type that the callback tests for. */
  filter<U extends T>(keep: (item: T) => item is U): Shell<U>;
  /** Keeps the items for which the callback, sync or async, gives a truthy result. */
  filter(keep: (item: T) => unknown): Shell<T>;
  filter(keep: (item: T) => unknown): Shell<T> {
    checkFunction(".filter", keep);
    return shellOf(consult<T, unknown, T>(this.#claim(), keep, selector()));
  }

  /** Replaces each item with all the items of the source that the callback, sync or async, gives for it. */
  flatMap<U>(fn: (item: T) => Source<U> | Promise<Source<U>>): Shell<U> {
    checkFunction(".flatMap", fn);
    // A command is both a source and a thenable, and here it is meant as a source.
    const open = (item: T): unknown => {
      const result = fn(item);
      return isThenable(result) && ownSources.has(result)
        ? cursorOf(".flatMap", result as unknown as Source<U>)
        : result;
    };
    return shellOf(flatten(consult(this.#claim(), open, (source) => source as Source<U>), false));
  }

  /** Keeps the first `count` items, then stops everything upstream. */
  take(count: number): Shell<T> {
    checkCount(".take", count);
    return shellOf(takeFirst(this.#claim(), count));
  }

  /** Leaves out the first `count` items. */
  drop(count: number): Shell<T> {
    checkCount(".drop", count);
    return shellOf(sift<T, T>(this.#claim(), (item) => count-- > 0 ? SKIP : item, { pure: true }));
  }

  /**
   * Like `map`, with up to `concurrency` items under way. The first failure, or an early stop, aborts `signal` for the
   * others and waits for them.
   */
  parallelMap<U>(fn: (item: T, signal: AbortSignal) => U | PromiseLike<U>, options: ParallelOptions = {}): Shell<U> {
    checkFunction(".parallelMap", fn);
    const settings = parallelSettings(".parallelMap", options);
    return shellOf(parallelCursor(this.#claim(), fn, settings));
  }

  /** Calls `fn` for each item, and waits for each promise that it returns. */
  async forEach(fn: (item: T) => unknown): Promise<void> {
    checkFunction(".forEach", fn);
    await drain(this.#claim(), fn);
  }

  /** Gathers the items. */
  async toArray(): Promise<T[]> {
    return await collect(this.#claim());
  }

  /** Gives the first item, or `undefined` if there is none, and stops everything upstream. */
  async first(): Promise<T | undefined> {
    const step = await consume(this.#claim(), (cursor) => cursor.read());
    return step === END ? undefined : step;
  }

  /** Counts the items. */
  async count(): Promise<number> {
    let count = 0;
    await drain(this.#claim(), () => count++);
    return count;
  }

  /** Combines the items from first to last, with a sync or async callback. */
  async reduce<R>(fn: (total: R, item: T) => R | PromiseLike<R>, initial: R): Promise<R> {
    checkFunction(".reduce", fn);
    if (arguments.length < 2) throw new TypeError(".reduce needs an initial value: write .reduce(fn, initial)");
    let total = initial;
    await drain(this.#claim(), (item) => {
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
    const tally = fold.start();
    await drain(this.#claim(), (item) => tally.add(item));
    return tally.result();
  }

  /** Iterates over the items. With `preventCancel`, a loop that stops early leaves the rest to be read. */
  override values(options?: { preventCancel?: boolean }): AsyncIterableIterator<T> {
    if (options?.preventCancel) return iterate(this.#claim(), () => this.#outlet.unclaim());
    return iterate(interruptible(this.#claim()));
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
    this.#outlet.checkUnused();
    return super.getReader(options);
  }

  /** Splits the Shell in two. As on any stream, what one branch has not read yet is kept in memory. */
  override tee(): [Shell<T>, Shell<T>] {
    const [left, right] = tee(this.#claim());
    return [shellOf(left), shellOf(right)];
  }

  /** Writes the items to a `WritableStream`. */
  override async pipeTo(destination: WritableStream<T>, options?: StreamPipeOptions): Promise<void> {
    this.#outlet.checkUnused();
    await super.pipeTo(destination, options);
  }

  /** Stops everything upstream. */
  override cancel(reason?: unknown): Promise<void> {
    return this.#outlet.claimed ? this.#outlet.close(reason) : super.cancel(reason);
  }

  /** Stops everything upstream, whoever is reading. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.#outlet.close();
  }

  #claim(): Cursor<T> {
    return this.#outlet.claim(this);
  }
}

/** Makes the Shell that reads a cursor. */
export function shellOf<T>(cursor: Cursor<T>): Shell<T> {
  return new Shell(cursor as unknown as Source<T>);
}
