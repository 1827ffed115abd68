// Tells whether the script's terminal has been closed, which is one of two things that SIGHUP may mean.

import { pauseSync } from "../../shell/mod.ts";
import { tried } from "../errors/restate.ts";

/** Some terminals send SIGHUP first and close afterwards. */
const CLOSING_MS = 200;
const CLOSING_POLL_MS = 10;

type Stream = { isTerminal(): boolean };

/** The standard streams that were terminals when the library first listened. */
let terminals: Stream[] | undefined;

/** Whether a standard stream is a terminal. One that has been hung up, or closed, is not. */
export function isTerminal(stream: Stream): boolean {
  let answer = false;
  tried(() => answer = stream.isTerminal());
  return answer;
}

/** Whether a standard stream was a terminal at the first call, which comes before SIGHUP is listened for. */
export function hadTerminal(): boolean {
  return (terminals ??= [Deno.stdin, Deno.stdout, Deno.stderr].filter(isTerminal)).length > 0;
}

/** After a SIGHUP: whether the terminal has closed, or does so within a moment. */
export function terminalCloses(): boolean {
  for (let waited = 0; terminals!.some(isTerminal); waited += CLOSING_POLL_MS) {
    if (waited >= CLOSING_MS) return false;
    pauseSync(CLOSING_POLL_MS);
  }
  return true;
}
