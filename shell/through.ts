import { Cursor, END, ignore, later, type Move, WAIT } from "./cursor.ts";

/**
 * Runs a cursor through a foreign stage. `pipeThrough` would read ahead; this writes an item only while a read of the
 * stage's output is unanswered.
 */
export function through<I, O>(source: Cursor<I>, pair: ReadableWritablePair<O, I>): Cursor<O> {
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
