// Reads several sources one after another.

import { closeAll, Cursor, END, later, type Move, WAIT } from "./cursor.ts";
import { sliceIsOver, turn } from "./pace.ts";
import { cursorOf, paced, type Source } from "./source.ts";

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
