import { Cursor, END, later, type Move } from "./cursor.ts";

/** Makes a `WritableStream` and the cursor that reads what is written to it. A write ends when its item is taken. */
export function inbox<T>(): { writable: WritableStream<T>; cursor: Cursor<T> } {
  let offer: { item: T; taken: PromiseWithResolvers<void> } | undefined;
  let finish: (() => typeof END) | undefined;
  let wake: (() => void) | undefined;
  let controller: WritableStreamDefaultController;

  const writable = new WritableStream<T>({
    start: (given) => void (controller = given),
    write(item) {
      offer = { item, taken: Promise.withResolvers() };
      wake?.();
      return offer.taken.promise;
    },
    close() {
      finish = () => END;
      wake?.();
    },
    abort(reason) {
      finish = () => {
        throw reason;
      };
      wake?.();
    },
  });

  const cursor = new Cursor<T>({
    pure: true,
    next(): Move<T> {
      if (!offer) return finish ? finish() : later(new Promise<void>((resolve) => wake = resolve));
      const { item, taken } = offer;
      offer = undefined;
      taken.resolve();
      return item;
    },
    release(reason) {
      // As with a terminated TransformStream, failing the writable side is what makes a pipe cancel its source.
      const error = reason ?? new TypeError("The stage needs no more input");
      controller.error(error);
      offer?.taken.reject(error);
    },
  });
  return { writable, cursor };
}
