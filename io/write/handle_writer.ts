// Writes chunks to the script's own output, and to an open file.

import { presentDryRun, report } from "../../disk/mod.ts";
import {
  explain,
  makeWay,
  quietIfUncaught,
  TooLargeToHold,
  world,
  type WorldOutput,
  writeAll,
  writeAllSync,
  writeStdout,
  writeStdoutSync,
} from "../../host/mod.ts";
import { type Cursor, drain } from "../../shell/mod.ts";
import { isOpenFile, positionIn, type WriteHandle } from "../handles.ts";
import { borrowFrom } from "../shortcuts.ts";

/** A pipe takes this much at once. Below it, handing the write to another thread would cost ten times the write. */
const SMALL_WRITE = 4096;
/** The exit status of a program that SIGPIPE has killed. */
const BROKEN_PIPE_STATUS = 141;

/** `Deno.stdout` or `Deno.stderr`, which stand for those of the writer's world. */
export type StandardOutput = typeof Deno.stdout;

/** Whether a handle is the script's stdout or stderr. */
export function isStandard(handle: WriteHandle): handle is StandardOutput {
  return handle === Deno.stdout || handle === Deno.stderr;
}

function outputFor(handle: StandardOutput): WorldOutput {
  return handle === Deno.stdout ? world().stdout : world().stderr;
}

/** If the reader has left, the error ends the script quietly unless it is caught. */
function standardFailure(error: unknown, handle: StandardOutput): unknown {
  const explained = explain(error, `write to ${handle === Deno.stdout ? "stdout" : "stderr"}`) as Error;
  return error instanceof Deno.errors.BrokenPipe ? quietIfUncaught(explained, BROKEN_PIPE_STATUS) : explained;
}

/** Writes to stdout or stderr at once, after whatever has been gathered for either. */
export function writeNow(handle: StandardOutput, bytes: Uint8Array): void {
  makeWay();
  const output = outputFor(handle);
  try {
    if (output === Deno.stdout) writeStdoutSync(bytes);
    else writeAllSync(output, bytes);
  } catch (error) {
    throw standardFailure(error, handle);
  }
}

function writeStandard(handle: StandardOutput, bytes: Uint8Array): Promise<void> | void {
  if (bytes.length < SMALL_WRITE) return writeNow(handle, bytes);
  makeWay();
  const output = outputFor(handle);
  const writing = output === Deno.stdout ? writeStdout(bytes) : writeAll(output, bytes);
  return writing.catch((error) => Promise.reject(standardFailure(error, handle)));
}

/** Writes every chunk to a handle of the script's, and leaves that open. A dry run changes no file that it has not opened. */
export function writeToHandle(handle: WriteHandle, chunks: Cursor<Uint8Array>): Promise<void> {
  const picture = presentDryRun()?.picture;
  const isFromOutside = picture && handle instanceof Deno.FsFile && !picture.hasOpened(handle) &&
    handle.statSync().isFile;
  if (isFromOutside) return reportWrite(chunks);
  const writing = writeToFile(handle, chunks, "the open file");
  return picture ? writing.catch(ignoreOverflow) : writing;
}

/** Past what a dry run can hold, a file is unknown, which is no reason to fail. */
export function ignoreOverflow(error: unknown): void {
  if (!(error instanceof TooLargeToHold)) throw error;
}

/** Writes every chunk to a handle, and leaves that open. `name` is what errors call it. */
export function writeToFile(handle: WriteHandle, chunks: Cursor<Uint8Array>, name: string): Promise<void> {
  if (isOpenFile(handle) || isStandard(handle)) borrowFrom(chunks);
  if (isStandard(handle)) return drain(chunks, (chunk) => writeStandard(handle, chunk));
  const fail = (error: unknown): never => {
    throw explain(error, `write to ${name}`);
  };
  if (positionIn(handle) === undefined) return drain(chunks, (chunk) => writeAll(handle, chunk).catch(fail));
  return drain(chunks, (chunk) => {
    try {
      writeAllSync(handle as Deno.FsFile, chunk);
    } catch (error) {
      fail(error);
    }
  });
}

/** An open file has no path to print, so the line is a comment. */
async function reportWrite(chunks: Cursor<Uint8Array>): Promise<void> {
  let size = 0;
  await drain(chunks, (chunk) => size += chunk.length);
  report([{ syntax: `# write ${size} ${size === 1 ? "byte" : "bytes"} to the open file` }]);
}
