// Ends the script quietly when a command has died of writing to a stdout whose reader has left, as under `| head -1`.
//
// SIGPIPE does not say which pipe was closed, and a failure of any other must be shown. Only a real write can tell, so
// that is put off until the error is about to end the script.

import { visibleStatus } from "../../disk/mod.ts";
import { encodeUtf8, isTerminal, whenFatal } from "../../host/mod.ts";
import { writeNow } from "../../io/write/handle_writer.ts";
import type { Wiring } from "../stdio/wiring.ts";
import type { ProcFailed } from "./errors.ts";

/** The exit code of a program that SIGPIPE has killed, and of a shell that ran it. */
export const BROKEN_PIPE_CODE = 141;

/** The errors of commands that wrote to the script's stdout by themselves, and ended with that code. */
const brokenPipes = new WeakSet<object>();

/** Takes note of a child's failure, if a closed stdout may be its cause. */
export function noteBrokenPipe(error: ProcFailed, { stdout, stderr }: Wiring): void {
  if (error.code !== BROKEN_PIPE_CODE || (stdout.screen !== "stdout" && stderr.screen !== "stdout")) return;
  brokenPipes.add(error);
  whenFatal(endQuietly);
}

/** Whether a closed stdout caused an error. If stdout proves to be an open pipe, finding out adds a line feed to it. */
export function isDueToClosedStdout(error: unknown): boolean {
  if (!brokenPipes.has(error as object) || isTerminal(Deno.stdout) || visibleStatus("/dev/stdout")?.isFile) {
    return false;
  }
  try {
    // A write of no bytes succeeds even on a closed pipe.
    writeNow(Deno.stdout, encodeUtf8("\n"));
    return false;
  } catch (refusal) {
    return refusal instanceof Deno.errors.BrokenPipe;
  }
}

function endQuietly(error: unknown): void {
  if (isDueToClosedStdout(error)) Deno.exit(BROKEN_PIPE_CODE);
}
