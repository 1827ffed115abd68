// A write to a child's stdin stays pending while a descendant holds the pipe without reading. Through the public
// stream nothing can call that write off, and it keeps the script from exiting. Deno's private operations can.

import { resourceIdOf } from "./resource_id.ts";

interface Core {
  writeAll(id: number, chunk: Uint8Array): Promise<void>;
  unrefOpPromise(operation: Promise<unknown>): void;
  tryClose(id: number): void;
  resources(): Record<number, string>;
}

/** For the versions of Deno in which a child does not hold the id of its stdin. */
function newestStdinId(core: Partial<Core>): number | undefined {
  const newest = Object.entries(core.resources?.() ?? {}).findLast(([, kind]) => kind === "childStdin");
  return newest && Number(newest[0]);
}

/**
 * The stdin of the child that was started last, whose writes hold up neither `close` nor the script's end. Gives
 * `undefined` if this Deno lacks the operations.
 */
export function cancellableStdinOf(
  child: Deno.ChildProcess,
): { write(chunk: Uint8Array): Promise<void>; close(): void } | undefined {
  const core: Partial<Core> = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.core ?? {};
  const { writeAll, unrefOpPromise, tryClose } = core;
  const id = resourceIdOf(child, "[[stdinRid]]") ?? newestStdinId(core);
  if (id === undefined || !writeAll || !unrefOpPromise || !tryClose) return undefined;
  return {
    write(chunk): Promise<void> {
      const writing = writeAll(id, chunk);
      unrefOpPromise(writing);
      return writing;
    },
    close: () => tryClose(id),
  };
}
