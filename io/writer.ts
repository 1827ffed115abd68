// Writes chunks to the script's own output, and to an open file.

import { mayWriteTo, report } from "../disk/mod.ts";
import { explain, isFullForNow, makeWay, NOTHING, quietIfUncaught, writeAll, writeAllSync } from "../host/mod.ts";
import { type Cursor, drain, pause, pauseSync } from "../shell/mod.ts";
import { borrowFrom } from "./chunks.ts";
import { positionIn, type WriteHandle } from "./handles.ts";

/** A pipe takes this much at once. Below it, handing the write to another thread would cost ten times the write. */
const SMALL_WRITE = 4096;
/** The exit status of a program that SIGPIPE has killed. */
const BROKEN_PIPE_STATUS = 141;

/** The script's stdout or stderr. */
export type StandardOutput = typeof Deno.stdout;

/** Whether a handle is the script's stdout or stderr. */
export function isStandard(handle: WriteHandle): handle is StandardOutput {
  return handle === Deno.stdout || handle === Deno.stderr;
}

/** If the reader has left, the error ends the script quietly unless it is caught. */
function standardFailure(error: unknown, handle: StandardOutput): unknown {
  const explained = explain(error, `write to ${handle === Deno.stdout ? "stdout" : "stderr"}`) as Error;
  return error instanceof Deno.errors.BrokenPipe ? quietIfUncaught(explained, BROKEN_PIPE_STATUS) : explained;
}

/** Writes to stdout or stderr at once, after whatever has been gathered for either. */
export function writeNow(handle: StandardOutput, bytes: Uint8Array): void {
  makeWay();
  try {
    if (handle === Deno.stdout) writeStdoutSync(bytes);
    else writeAllSync(handle, bytes);
  } catch (error) {
    throw standardFailure(error, handle);
  }
}

function writeStandard(handle: StandardOutput, bytes: Uint8Array): Promise<void> | void {
  if (bytes.length < SMALL_WRITE) return writeNow(handle, bytes);
  makeWay();
  const writing = handle === Deno.stdout ? writeStdout(bytes) : writeAll(handle, bytes);
  return writing.catch((error) => Promise.reject(standardFailure(error, handle)));
}

/** Writes every chunk to a handle, and leaves that open. A dry run spares a file that was opened outside it. */
export function writeToHandle(
  handle: WriteHandle,
  chunks: Cursor<Uint8Array>,
  name: string = "the open file",
): Promise<void> {
  if (handle instanceof Deno.FsFile || isStandard(handle)) borrowFrom(chunks);
  if (isStandard(handle)) return drain(chunks, (chunk) => writeStandard(handle, chunk));
  const fail = (error: unknown): never => {
    throw explain(error, `write to ${name}`);
  };
  if (positionIn(handle) === undefined) return drain(chunks, (chunk) => writeAll(handle, chunk).catch(fail));
  if (!mayWriteTo(handle)) return reportWrite(chunks, name);
  return drain(chunks, (chunk) => {
    try {
      writeAllSync(handle as Deno.FsFile, chunk);
    } catch (error) {
      fail(error);
    }
  });
}

/** An open file has no path to print, so the line is a comment. */
async function reportWrite(chunks: Cursor<Uint8Array>, name: string): Promise<void> {
  let size = 0;
  await drain(chunks, (chunk) => size += chunk.length);
  report([{ syntax: `# write ${size} ${size === 1 ? "byte" : "bytes"} to ${name}` }]);
}

// Writes to the script's stdout so that no byte is repeated or lost, even if another program has made it non-blocking.
//
// Deno passes each write through Rust's line buffer. That writes up to the last LF, keeps up to 1 KiB of what is left
// over, and then flushes. If the flush is refused, the error does not say how much was taken. So bytes are cut into
// pieces for which a refusal can mean only one thing:
//
// - Whole lines that a pipe takes at once or not at all. Nothing was taken.
// - A long run with no LF, which bypasses the buffer. Nothing was taken.
// - A short run with no LF, which goes into the buffer. All of it was taken, and waits there.

const LF = 10;
const SHORT_RUN = 512;
const LONG_RUN = 4096;
const LONGEST_RUN = 1 << 16;
/** The most that a pipe takes at once or not at all. */
const PIPE_BUF = Deno.build.os === "linux" ? 4096 : 512;
/** A reader that has taken this much without a stall is expected to go on, and is written to from this thread. */
const TRUSTED_BYTES = 1 << 20;
const STALL_MS = 10;

let isTerminal: boolean | undefined;
let promptBytes = 0;

function onTerminal(): boolean {
  return isTerminal ??= Deno.stdout.isTerminal();
}

function firstPiece(bytes: Uint8Array): Uint8Array {
  // A terminal may take any part of a line, so there each LF is a piece of its own.
  const limit = onTerminal() ? 1 : PIPE_BUF;
  if (bytes.length <= limit && bytes[bytes.length - 1] === LF) return bytes;
  const lines = bytes.lastIndexOf(LF, limit - 1) + 1;
  if (lines > 0) return bytes.subarray(0, lines);
  const next = bytes.subarray(0, LONGEST_RUN).indexOf(LF);
  const run = next < 0 ? Math.min(bytes.length, LONGEST_RUN) : next;
  return bytes.subarray(0, run >= LONG_RUN ? run : Math.min(run, SHORT_RUN));
}

function isShortRun(piece: Uint8Array): boolean {
  return piece.length <= SHORT_RUN && piece[piece.length - 1] !== LF;
}

/** Writes once, and gives `undefined` for a refusal. */
function offer(piece: Uint8Array): number | undefined {
  try {
    return Deno.stdout.writeSync(piece);
  } catch (error) {
    if (!isFullForNow(error)) throw error;
  }
}

/** Waits until the line buffer is empty. */
function flush(): void {
  while (offer(NOTHING) === undefined) pauseSync(1);
}

/** Gives the number of bytes that were taken. */
function writePiece(piece: Uint8Array): number {
  const taken = offer(piece);
  if (taken !== undefined) return taken;
  flush();
  return isShortRun(piece) ? piece.length : 0;
}

/** Writes all the bytes, blocking the thread. */
function writeStdoutSync(bytes: Uint8Array): void {
  while (bytes.length > 0) {
    const taken = writePiece(firstPiece(bytes));
    if (taken === bytes.length) return;
    if (taken === 0) pauseSync(1);
    bytes = bytes.subarray(taken);
  }
}

/** Writes all the bytes. Timers and signals are served while it waits for a reader that is slow to read. */
async function writeStdout(bytes: Uint8Array): Promise<void> {
  if (onTerminal()) return writeStdoutSync(bytes);
  while (bytes.length > 0) {
    const piece = firstPiece(bytes);
    const start = performance.now();
    // Handing a piece to another thread costs ten times the write.
    const taken = promptBytes >= TRUSTED_BYTES || isShortRun(piece)
      ? writePiece(piece)
      : await Deno.stdout.write(piece).catch((error) => isFullForNow(error) ? 0 : Promise.reject(error));
    promptBytes = performance.now() - start > STALL_MS ? 0 : promptBytes + taken;
    if (taken === 0) await pause(1);
    bytes = bytes.subarray(taken);
  }
}
