// Runs a job to its end.

import { ignore } from "../shell/cursor.ts";
import { supervise } from "../shell/interrupt.ts";
import { Child } from "./child.ts";
import { dropJob, type Exit, type Job } from "./job.ts";

/** How to run a job. */
export interface RunMode {
  /** Whether an exit that is not success throws. */
  check: boolean;
  /** If present, all of stdout is added to it. If not, stdout is inherited. */
  output?: Uint8Array[];
}

/** Runs a job, and resolves when its child has been reaped and its input released. */
export async function run(job: Job, { check, output }: RunMode): Promise<Exit> {
  let child: Child;
  try {
    child = new Child(job, { stdout: output ? "piped" : "inherit", stderr: "inherit" });
  } catch (error) {
    await dropJob(job).catch(ignore);
    throw error;
  }
  child.stdout?.divert((chunk) => output!.push(chunk));
  const release = supervise((reason) => child.stop({ kind: "abort", reason }));
  try {
    const exit = await (check ? child.verdict() : child.outcome());
    child.stdout?.checkWhole();
    child.stderr?.checkWhole();
    release?.(true);
    return exit;
  } catch (error) {
    release?.(!child.wasAborted);
    throw error;
  }
}
