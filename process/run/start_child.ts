// The one place where a job becomes a running child.

import { inScope, lendScreen, listenAhead } from "../../host/mod.ts";
import { SharedInput } from "../../io/read/shared_input.ts";
import { ignore } from "../../shell/mod.ts";
import type { StandIns } from "../command/answer.ts";
import { dropInput, type Input } from "../command/call.ts";
import { INHERIT } from "../command/options.ts";
import type { Job } from "../plan/plan.ts";
import type { Wiring } from "../stdio/wiring.ts";
import { Child } from "./child.ts";
import { failureOf } from "./failure.ts";
import { spawn } from "./spawn.ts";
import { StandIn } from "./stand_in.ts";
import { checkFolder, startFailure } from "./start_failure.ts";

/** Throws if a job's signal has been aborted already. */
export function checkNotAborted(job: Job): void {
  const { signal } = job.settings;
  if (signal?.aborted) throw failureOf(job, undefined, undefined, { kind: "abort", reason: signal.reason });
}

/** Closes the input and the files of a child that will never start. */
export async function releaseUnstarted(stdin: Input | undefined, wiring?: Wiring): Promise<void> {
  wiring?.stdin?.closeReader();
  await dropInput({ stdin }).catch(ignore);
  wiring?.stdin?.closeWriter();
  wiring?.release?.();
}

function startStandIn(job: Job, standIns: StandIns, stdin: Input | undefined, wiring: Wiring): Child {
  checkFolder(job);
  // A rehearsal's stdin also holds the answers to its prompts, so only a command that asks for it may use it up.
  const readsScriptInput = job.settings.stdin === INHERIT && job.scope?.world !== undefined;
  const process = new StandIn(job, standIns, readsScriptInput || typeof stdin === "object");
  return new Child(process, job, readsScriptInput ? SharedInput.of(Deno.stdin).bytes() : stdin, wiring);
}

function startProgram(job: Job, stdin: Input | undefined, wiring: Wiring): Child {
  const { stdout, stderr } = wiring;
  const input = typeof stdin === "object" ? wiring.stdin?.reader ?? "piped" : stdin ?? "null";
  const returnScreen = stdout.screen || stderr.screen ? lendScreen() : ignore;
  // A signal that came between the spawn and the listener would end the script and leave the child running.
  const stopListening = listenAhead();
  try {
    const process = spawn(job, { stdin: input, stdout: stdout.stdio, stderr: stderr.stdio });
    void process.exited.then(returnScreen);
    return new Child(process, job, stdin, wiring);
  } catch (error) {
    returnScreen();
    stopListening();
    throw startFailure(job, error);
  }
}

/**
 * Starts a child at once. Without `stdin`, it gets an empty one. If it cannot start, this gives a promise that rejects
 * when its input and its files have been closed.
 */
export function startChild(job: Job, stdin: Input | undefined, wiring: Wiring): Child | Promise<never> {
  try {
    checkNotAborted(job);
    const { scope, standIns } = job;
    return standIns
      ? inScope(scope, () => startStandIn(job, standIns, stdin, wiring))
      : startProgram(job, stdin, wiring);
  } catch (error) {
    return releaseUnstarted(stdin, wiring).then(() => Promise.reject(error));
  }
}
