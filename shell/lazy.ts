// Cursors that make the cursor which they read only when the first item is wanted.

import { Cursor, type CursorParts, later, type Offer, WAIT } from "./cursor.ts";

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
  parts: Pick<CursorParts<T>, "pure" | "source" | "offer">,
): Cursor<T> {
  let making: Promise<Cursor<T>> | undefined;
  let inner: Cursor<T> | undefined;
  const start = async (): Promise<Cursor<T>> => inner = await make();
  return new Cursor<T>({
    ...parts,
    release: (reason) => making?.then((made) => made.close(reason), () => {}),
    next() {
      if (!inner) return later(making = start());
      const step = inner.take();
      return step === WAIT ? later(inner.wait()) : step;
    },
  });
}
