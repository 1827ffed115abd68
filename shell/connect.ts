// Runs a cursor through a stage, whether that is the library's own or a foreign one.

import { refuse } from "./checks.ts";
import { Cursor, END, ignore, later, type Move, WAIT } from "./cursor.ts";

/** What a stage does, as a function from the cursor of its input to the cursor of its output. */
export type Fuse<I, O> = (source: Cursor<I>) => Cursor<O>;

/** The key under which one of the library's own stages shows its `Fuse`, unless its sides are in use. */
export const FUSE: unique symbol = Symbol("fuse");

/** The `Fuse` of a stage, if it can be fused. */
export function fuseOf<I, O>(stage: unknown): Fuse<I, O> | undefined {
  return (stage as { [FUSE]?: Fuse<I, O> } | undefined)?.[FUSE];
}

/** Refuses anything but a stage, without touching the sides of one that can be fused. */
export function checkStage(who: string, stage: unknown): void {
  if (fuseOf(stage)) return;
  const { readable, writable } = (stage ?? {}) as Partial<ReadableWritablePair>;
  if (!(readable instanceof ReadableStream && writable instanceof WritableStream)) {
    const advice = typeof stage === "function" ? "call it, as in sort(), or give a callback to .map" : undefined;
    refuse(who, "a stage, such as grep(…) or a TransformStream", stage, advice);
  }
  if (readable.locked || writable.locked) throw new TypeError(`${who} cannot use a stream twice: make a new stage`);
}

/** Runs a cursor through a stage: by plain calls if the stage is ours, and through its two sides if not. */
export function connect<I, O>(source: Cursor<I>, stage: ReadableWritablePair<O, I>): Cursor<O> {
  const fuse = fuseOf<I, O>(stage);
  return fuse ? fuse(source) : through(source, stage);
}

/**
 * Runs a cursor through a foreign stage. `pipeThrough` would read ahead; this writes an item only while a read of the
 * stage's output is unanswered.
 */
function through<I, O>(source: Cursor<I>, pair: ReadableWritablePair<O, I>): Cursor<O> {
  const writer = pair.writable.getWriter();
  const reader = pair.readable.getReader();
  let wanted = false;
  let feeding = false;
  let fed = false;
  let failure: { error: unknown } | undefined;
  let interruptRead: ((error: unknown) => void) | undefined;

  async function feed(): Promise<void> {
    if (feeding || fed) return;
    feeding = true;
    try {
      while (wanted && !fed) {
        const step = source.take();
        if (step === WAIT) await source.wait();
        // A stage that refuses input says why, if it has a reason, on its readable side.
        else if (step !== END) await writer.write(step).catch(() => fed = true);
        else {
          fed = true;
          await writer.close().catch(ignore);
        }
      }
    } catch (error) {
      fed = true;
      failure = { error };
      writer.abort(error).catch(ignore);
      interruptRead?.(error);
    }
    feeding = false;
  }

  function read(): Promise<ReadableStreamReadResult<O>> {
    return new Promise((resolve, reject) => {
      wanted = true;
      interruptRead = reject;
      reader.read().then((result) => {
        wanted = false;
        resolve(result);
      }, (error) => {
        wanted = false;
        reject(failure ? failure.error : error);
      });
      // Output that is already queued answers the read before this runs.
      queueMicrotask(feed);
    });
  }

  return new Cursor<O>({
    source,
    pure: true,
    next(): Move<O> {
      if (failure) throw failure.error;
      return later(read(), (result): Move<O> => result.done ? later<O, void>(source.close(), () => END) : result.value);
    },
    async release(reason) {
      fed = true;
      await reader.cancel(reason).catch(ignore);
      writer.abort(reason).catch(ignore);
    },
  });
}
