// What the library needs of open files, and of the script's standard streams.

import { refuse } from "../shell/mod.ts";

/** An open file, or anything else with its `read` method, such as `Deno.stdin` or a connection. */
export interface ReadHandle {
  /** Reads some bytes, and gives their number, or `null` at the end. */
  read(buffer: Uint8Array): Promise<number | null>;
}

/** An open file, or anything else with its `write` method, such as `Deno.stdout` or a connection. */
export interface WriteHandle {
  /** Writes some of the bytes, and gives their number. */
  write(bytes: Uint8Array): Promise<number>;
}

/** Refuses anything that lacks the method. */
export function checkHandle(who: string, handle: unknown, method: "read" | "write"): void {
  if (typeof Object(handle)[method] === "function") return;
  const isPath = typeof handle === "string" || handle instanceof URL;
  const advice = isPath ? `for a path, use ${method === "read" ? "input" : "output"}` : undefined;
  refuse(who, "an open file (a Deno.FsFile)", handle, advice);
}

/** Whether a handle is an open file: Deno's own, or one of a dry run's. */
export function isOpenFile(handle: unknown): handle is Deno.FsFile {
  return handle instanceof Deno.FsFile || Object(handle)[Symbol.toStringTag] === "MemoryFile";
}

/** The position in a file that has one. Such a file never makes a call wait, unlike a pipe or a terminal. */
export function positionIn(handle: unknown): number | undefined {
  try {
    return isOpenFile(handle) ? handle.seekSync(0, Deno.SeekMode.Current) : undefined;
  } catch {
    return undefined;
  }
}
