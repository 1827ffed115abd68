// Feeds a child's stdin.

import type { OpenPipe } from "../host/gate/descriptor.ts";
import { borrowFrom } from "../io/chunks.ts";
import { type Cursor, END, ignore, WAIT } from "../shell/cursor.ts";

/** An `Error` without its constructor, which would note a stack and so slow every script's start. */
function reasonThatItHas(ended: string): Error {
  return Object.assign(Object.create(Error.prototype), { message: `The command that was reading this has ${ended}` });
}

/** The reason with which a source is closed when the child that it feeds has ended of its own accord. */
export const READER_FINISHED: Error = reasonThatItHas("finished");
/** The reason when that child was stopped, after which nothing that the source does matters. */
export const READER_STOPPED: Error = reasonThatItHas("been stopped");

/** Copies a source to a child's stdin. */
export class Feeder {
  readonly #source: Cursor<Uint8Array>;
  readonly #pipe: StdinPipe;
  #finished = false;

  /** If the source throws, `onError` hears of it and the pipe stays open, so that the child sees no clean end. */
  constructor(source: Cursor<Uint8Array>, pipe: StdinPipe, onError: (error: unknown) => void) {
    this.#source = source;
    this.#pipe = pipe;
    borrowFrom(source);
    this.#copy().catch((error) => this.#finished || onError(error));
  }

  async #copy(): Promise<void> {
    while (!this.#finished) {
      const chunk = this.#source.take();
      if (chunk === END) return this.#pipe.close();
      if (chunk === WAIT) await this.#source.wait();
      // A child need not read its input. Whether it did its job is for its exit code to say.
      else if (await this.#pipe.write(chunk).catch(() => END) === END) return;
    }
  }

  /** Stops copying, and releases the source and the pipe. Only with `READER_FINISHED` can the source still fail. */
  async finish(reason: unknown): Promise<void> {
    this.#finished = true;
    this.#pipe.close();
    const closing = this.#source.close(reason);
    await (reason === READER_FINISHED ? closing : closing.catch(ignore));
  }
}

// A write to a child's stdin stays pending while a descendant holds the pipe without reading. Through the public
// stream nothing can call that write off, and it keeps the script from exiting. Deno's own operations can, so they are
// used where they are found.

/** The writing end of a child's stdin. */
export interface StdinPipe {
  write(chunk: Uint8Array): Promise<void>;
  /** Closes the pipe, without waiting for a pending write. */
  close(): void;
}

/** Stands for a pipe that the stage before writes to by itself. */
export function sharedPipe(pipe: OpenPipe): StdinPipe {
  return { write: () => Promise.reject(new Error("The script does not write here")), close: pipe.closeWriter };
}

interface Core {
  writeAll(rid: number, chunk: Uint8Array): Promise<void>;
  unrefOpPromise(operation: Promise<unknown>): void;
  tryClose(rid: number): void;
  resources(): Record<number, string>;
}

/** The resource id of a new child's stdin. Where the child does not tell it, it is the latest of its kind. */
function stdinIdOf(child: Deno.ChildProcess, core: Partial<Core> | undefined): unknown {
  const key = Object.getOwnPropertySymbols(child).find(({ description }) => description === "[[stdinRid]]");
  if (key) return Reflect.get(child, key);
  const latest = Object.entries(core?.resources?.() ?? {}).findLast(([, kind]) => kind === "childStdin");
  return latest && Number(latest[0]);
}

/** Takes over the stdin of the child that was started last. */
export function stdinPipe(child: Deno.ChildProcess): StdinPipe {
  const core: Partial<Core> | undefined = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.core;
  const rid = stdinIdOf(child, core);
  if (typeof rid !== "number" || !core?.writeAll || !core.unrefOpPromise || !core.tryClose) {
    const writer = child.stdin.getWriter();
    return { write: (chunk) => writer.write(chunk), close: () => void writer.close().catch(ignore) };
  }
  const { writeAll, unrefOpPromise, tryClose } = core;
  return {
    write(chunk): Promise<void> {
      const writing = writeAll(rid, chunk);
      unrefOpPromise(writing);
      return writing;
    },
    close: () => tryClose(rid),
  };
}
