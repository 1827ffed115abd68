// Turns a source of any kind into a cursor.

import { isThenable, refuse } from "./checks.ts";
import { Cursor, END, ignore, later, type Move } from "./cursor.ts";
import { manyStepsTaken, turn } from "./pace.ts";

/**
 * What a sink reads: a stream, an iterable or an async iterable. A string or a `Uint8Array` counts as one item, never
 * as one item for each character or byte.
 */
export type Source<T> = ReadableStream<T> | Iterable<T> | AsyncIterable<T>;

/** The key of the method by which a Shell or a command hands over its cursor. A WeakMap would slow their making. */
const CLAIM = Symbol("claim");

/** Makes the objects of a class sources whose cursor is taken directly. */
export function markAsSource<S>(prototype: S, claim: (this: S) => Cursor<unknown>): void {
  Object.defineProperty(prototype, CLAIM, { value: claim });
}

function isOwnSource(value: unknown): value is { [CLAIM](): Cursor<unknown> } {
  return typeof value === "object" && value !== null && CLAIM in value;
}

/** Whether a value is a command, which is the one kind of source that can also be awaited. */
export function isCommand(value: unknown): boolean {
  return isThenable(value) && isOwnSource(value);
}

/** Refuses a command as the result of a callback whose answer `who` needs, since awaiting one gives nothing. */
export function checkAnswer(who: string, answer: unknown): void {
  if (!isCommand(answer)) return;
  throw new TypeError(
    `The callback of ${who} gave a command, not an answer: ` +
      "add .ok() for whether it succeeds, or .text() for its output",
  );
}

/** Takes over a source on behalf of the function `who`. Nothing is read from it yet. */
export function cursorOf<T>(who: string, source: Source<T>): Cursor<T> {
  const given: unknown = source;
  if (typeof given === "string" || given instanceof Uint8Array) return arrayCursor([given as T]);
  if (typeof given === "object" && given !== null) {
    if (isOwnSource(given)) return given[CLAIM]() as Cursor<T>;
    if (given instanceof Cursor) return given;
    if (Array.isArray(given)) return arrayCursor(given);
    if (given instanceof ReadableStream) return readerCursor(given.getReader());
    if (Symbol.asyncIterator in given) return asyncIterableCursor(given as AsyncIterable<T>);
    if (Symbol.iterator in given) return iterableCursor(given as Iterable<T>);
  }
  const advice = typeof given === "function" ? "call it" : undefined;
  return refuse(who, "a source (a Shell, stream, iterable or async iterable)", given, advice);
}

/** `cursorOf` for a sink that reads later than it is called, by when the caller may have emptied an array or a set. */
export function settledCursorOf<T>(who: string, source: Source<T>): Cursor<T> {
  return cursorOf(who, Array.isArray(source) || source instanceof Set ? [...source] : source);
}

/** Takes over the source that a sync or async callback gave. A command can be awaited too, but is meant as a source. */
export async function cursorFromCallback<T>(who: string, given: Source<T> | Promise<Source<T>>): Promise<Cursor<T>> {
  return cursorOf(who, isOwnSource(given) ? given as Source<T> : await given);
}

/** Wraps the `next` of a source that may never have to wait, so that it lets the event loop turn. */
export function paced<T>(next: () => Move<T>): () => Move<T> {
  return () => manyStepsTaken() ? later(turn(), next) : next();
}

/** Reads an array. */
export function arrayCursor<T>(items: readonly T[]): Cursor<T> {
  let index = 0;
  return new Cursor<T>({ pure: true, next: paced<T>(() => index < items.length ? items[index++] : END) });
}

/** Reads a foreign stream, one item for each request. */
export function readerCursor<T>(reader: ReadableStreamDefaultReader<T>): Cursor<T> {
  return new Cursor<T>({
    pure: true,
    next: paced(() => later<T, ReadableStreamReadResult<T>>(reader.read(), (read) => read.done ? END : read.value)),
    async release(reason) {
      // Cancelling a stream that has failed only repeats an error that was delivered or is no longer wanted.
      await reader.cancel(reason).catch(ignore);
      reader.releaseLock();
    },
  });
}

function iterableCursor<T>(iterable: Iterable<T>): Cursor<T> {
  let iterator: Iterator<T> | undefined;
  let done = false;
  return new Cursor<T>({
    pure: iterable instanceof Set || iterable instanceof Map,
    next: paced<T>(() => {
      const result = (iterator ??= iterable[Symbol.iterator]()).next();
      done = result.done === true;
      return done ? END : result.value;
    }),
    release: () => done || iterator?.return?.(),
  });
}

function asyncIterableCursor<T>(iterable: AsyncIterable<T>): Cursor<T> {
  let iterator: AsyncIterator<T> | undefined;
  let state: "idle" | "reading" | "done" = "idle";
  const read = async (): Promise<IteratorResult<T>> => {
    state = "reading";
    const result = await (iterator ??= iterable[Symbol.asyncIterator]()).next();
    state = result.done ? "done" : "idle";
    return result;
  };
  return new Cursor<T>({
    pure: false,
    next: paced(() => later<T, IteratorResult<T>>(read(), (result) => result.done ? END : result.value)),
    async release() {
      if (state === "done") return;
      const returning = Promise.resolve(iterator?.return?.());
      // A generator queues `return` behind a pending `next`, which may never settle.
      if (state === "reading") returning.catch(ignore);
      else await returning;
    },
  });
}
