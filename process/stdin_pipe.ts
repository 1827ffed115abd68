// A write to a child's stdin stays pending while a descendant holds the pipe without reading. Through the public
// stream nothing can call that write off, and it keeps the script from exiting. Deno's own operations can, so they are
// used where they are found.

import { ignore } from "../shell/cursor.ts";

/** The writing end of a child's stdin. */
export interface StdinPipe {
  write(chunk: Uint8Array): Promise<void>;
  /** Closes the pipe, without waiting for a pending write. */
  close(): void;
}

interface Core {
  writeAll(rid: number, chunk: Uint8Array): Promise<void>;
  unrefOpPromise(operation: Promise<unknown>): void;
  tryClose(rid: number): void;
}

/** Takes over the stdin of a child. */
export function stdinPipe(child: Deno.ChildProcess): StdinPipe {
  const core: Partial<Core> | undefined = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.core;
  const key = Object.getOwnPropertySymbols(child).find(({ description }) => description === "[[stdinRid]]");
  const rid: unknown = key && Reflect.get(child, key);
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
