// Writes chunks to the script's own output, and to an open file.

import { writeAll, writeAllSync } from "../host/bytes.ts";
import { explain } from "../host/errors.ts";
import { quietIfUncaught } from "../host/uncaught.ts";
import type { Cursor } from "../shell/cursor.ts";
import { drain } from "../shell/drain.ts";
import { positionIn, type WriteHandle } from "./handles.ts";
import { borrowFrom } from "./shortcuts.ts";

/** A pipe takes this much at once. Below it, handing the write to another thread would cost ten times the write. */
const SMALL_WRITE = 4096;
/** The exit status of a program that SIGPIPE has killed. */
const BROKEN_PIPE_STATUS = 141;

function standardName(handle: WriteHandle): string | undefined {
  return handle === Deno.stdout ? "stdout" : handle === Deno.stderr ? "stderr" : undefined;
}

function writeFailure(error: unknown, handle: WriteHandle, name: string): unknown {
  const explained = explain(error, `write to ${name}`) as Error;
  const readerLeft = error instanceof Deno.errors.BrokenPipe && standardName(handle);
  return readerLeft ? quietIfUncaught(explained, BROKEN_PIPE_STATUS) : explained;
}

/** Writes to stdout or stderr at once. If the reader has left, the error ends the script quietly unless it is caught. */
export function writeNow(handle: typeof Deno.stdout, bytes: Uint8Array): void {
  try {
    writeAllSync(handle, bytes);
  } catch (error) {
    throw writeFailure(error, handle, standardName(handle)!);
  }
}

/** Writes every chunk to a handle, and leaves that open. */
export function writeToHandle(handle: WriteHandle, chunks: Cursor<Uint8Array>, name?: string): Promise<void> {
  const syncBelow = positionIn(handle) !== undefined ? Infinity : standardName(handle) ? SMALL_WRITE : 0;
  const fail = (error: unknown): never => {
    throw writeFailure(error, handle, name ?? standardName(handle) ?? "the open file");
  };
  if (handle instanceof Deno.FsFile || standardName(handle)) borrowFrom(chunks);
  return drain(chunks, (chunk) => {
    if (chunk.length >= syncBelow) return writeAll(handle, chunk).catch(fail);
    try {
      writeAllSync(handle as Deno.FsFile, chunk);
    } catch (error) {
      fail(error);
    }
  });
}
