// Feeds a child's stdin from a source of the script's.

import { borrowFrom } from "../../io/shortcuts.ts";
import { type Cursor, END, WAIT } from "../../shell/mod.ts";
import type { StdinPipe } from "./stdin_pipe.ts";

/** An error with no stack. To record one while the package loads, V8 would parse all of it again. */
function reasonThatItHas(ended: string): Error {
  return Object.assign(Object.create(Error.prototype), { message: `The command that was reading this has ${ended}` });
}

/** The reason with which a source is closed when the child that it feeds has ended of its own accord. */
export const READER_FINISHED: Error = reasonThatItHas("finished");
/** The reason when that child was stopped, after which nothing that the source does matters. */
export const READER_STOPPED: Error = reasonThatItHas("been stopped");

/** Copies a source to a child's stdin. */
export class Feeder {
  /** Whether the source has thrown after the child may have got some of it. */
  failedMidway = false;
  readonly #source: Cursor<Uint8Array>;
  readonly #pipe: StdinPipe;
  #finished = false;
  #hasFed = false;

  /** If the source throws, `onError` hears of it and the pipe stays open, so that the child sees no clean end. */
  constructor(source: Cursor<Uint8Array>, pipe: StdinPipe, onError: (error: unknown) => void) {
    this.#source = source;
    this.#pipe = pipe;
    borrowFrom(source);
    this.#copy().catch((error) => {
      if (this.#finished || pipe.tolerates?.(error)) return;
      this.failedMidway = this.#hasFed || pipe.isShared === true;
      onError(error);
    });
  }

  async #copy(): Promise<void> {
    while (!this.#finished) {
      const chunk = this.#source.take();
      if (chunk === END) return this.#pipe.close();
      if (chunk === WAIT) await this.#source.wait();
      // A child need not read its input. Whether it did its job is for its exit code to say.
      else if (await this.#pipe.write(chunk).catch(() => END) === END) return;
      else this.#hasFed = true;
    }
  }

  /** Stops copying, and releases the source and the pipe. Only with `READER_FINISHED` can the source still fail. */
  async finish(reason: unknown): Promise<void> {
    this.#finished = true;
    this.#pipe.close();
    await this.#source.close(reason).catch((error) => {
      if (reason === READER_FINISHED && !this.#pipe.tolerates?.(error)) throw error;
    });
  }
}
