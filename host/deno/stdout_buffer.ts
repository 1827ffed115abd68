// Writes to the script's stdout so that no byte is repeated or lost, even if another program has made it non-blocking.
//
// Deno passes each write through Rust's line buffer. That writes up to the last LF, keeps up to 1 KiB of what is left
// over, and then flushes. If the flush is refused, the error does not say how much was taken. So bytes are cut into
// pieces for which a refusal can mean only one thing:
//
// - Whole lines that a pipe takes at once or not at all. Nothing was taken.
// - A long run with no LF, which bypasses the buffer. Nothing was taken.
// - A short run with no LF, which goes into the buffer. All of it was taken, and waits there.

import { pause, pauseSync } from "../../shell/mod.ts";
import { isFullForNow, NOTHING } from "../bytes.ts";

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
/** How much has been written since the reader last kept a write waiting. */
let bytesSinceStall = 0;

function onTerminal(): boolean {
  return isTerminal ??= Deno.stdout.isTerminal();
}

/** The start of the bytes, as a piece of one of the three kinds. */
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
function tryWrite(piece: Uint8Array): number | undefined {
  try {
    return Deno.stdout.writeSync(piece);
  } catch (error) {
    if (!isFullForNow(error)) throw error;
  }
}

/** Waits until the line buffer is empty. */
function flush(): void {
  while (tryWrite(NOTHING) === undefined) pauseSync(1);
}

/** Gives the number of bytes that were taken. */
function writePiece(piece: Uint8Array): number {
  const taken = tryWrite(piece);
  if (taken !== undefined) return taken;
  flush();
  return isShortRun(piece) ? piece.length : 0;
}

/** Writes all the bytes, blocking the thread. */
export function writeStdoutSync(bytes: Uint8Array): void {
  while (bytes.length > 0) {
    const taken = writePiece(firstPiece(bytes));
    if (taken === bytes.length) return;
    if (taken === 0) pauseSync(1);
    bytes = bytes.subarray(taken);
  }
}

/** Writes all the bytes. Timers and signals are served while it waits for a reader that is slow to read. */
export async function writeStdout(bytes: Uint8Array): Promise<void> {
  if (onTerminal()) return writeStdoutSync(bytes);
  while (bytes.length > 0) {
    const piece = firstPiece(bytes);
    const start = performance.now();
    // Handing a piece to another thread costs ten times the write.
    const taken = bytesSinceStall >= TRUSTED_BYTES || isShortRun(piece)
      ? writePiece(piece)
      : await Deno.stdout.write(piece).catch((error) => isFullForNow(error) ? 0 : Promise.reject(error));
    bytesSinceStall = performance.now() - start > STALL_MS ? 0 : bytesSinceStall + taken;
    if (taken === 0) await pause(1);
    bytes = bytes.subarray(taken);
  }
}
