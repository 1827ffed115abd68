// Writes chunks to the script's own output, and to an open file.

import { mayWriteTo, report } from "../../disk/mod.ts";
import {
  explain,
  makeWay,
  quietIfUncaught,
  writeAll,
  writeAllSync,
  writeStdout,
  writeStdoutSync,
} from "../../host/mod.ts";
import { type Cursor, drain } from "../../shell/mod.ts";
import { positionIn, type WriteHandle } from "../handles.ts";
import { borrowFrom } from "../shortcuts.ts";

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

/** Writes every chunk to a handle, and leaves that open. In a dry run, a file opened outside it is not written. */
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
