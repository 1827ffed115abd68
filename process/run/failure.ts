// Tells success from failure, and makes the error of a command that failed.

import { blame, causeOf, mask } from "../../host/mod.ts";
import { briefly } from "../command/command_line.ts";
import type { Exit } from "../command/results.ts";
import type { Job } from "../plan/plan.ts";
import { type FailureFacts, ProcFailed, ShellFailed } from "./errors.ts";

/** Whether an exit counts as success. */
export function isSuccess({ code, signal }: Exit, okCodes?: readonly number[]): boolean {
  return signal === null && (code === 0 || okCodes?.includes(code) === true);
}

/** Why a child did not do what its caller hoped, if its exit does not say that. `lines` are the last that it wrote. */
export type Interruption =
  | { kind: "timeout" }
  | { kind: "abort"; reason: unknown }
  | { kind: "unready"; how: string; timedOut: boolean; lines: string };

/** The `command` and `args` of a job's errors. */
export function identityOf({ command, args, script }: Job): Pick<FailureFacts, "command" | "args"> {
  return { command: mask(script?.text ?? command), args: (script?.args ?? args).map(mask) };
}

function leadOf(job: Job, interruption: Interruption): string {
  if (interruption.kind === "unready") return interruption.how;
  if (interruption.kind === "timeout") return `timed out after ${job.settings.timeoutMs} ms`;
  const { reason } = interruption;
  return `was aborted (${causeOf(mask(reason instanceof Error ? reason.message : String(reason)))})`;
}

/** Makes the error for a job. Without `exit`, it never started. `stderr` has been masked. */
export function failureOf(job: Job, exit?: Exit, stderr?: string, interruption?: Interruption): ProcFailed {
  const ending = exit?.signal
    ? `was killed by ${exit.signal} (exit code ${exit.code})`
    : exit
    ? `ended with exit code ${exit.code}`
    : "never started";
  const aborted = interruption?.kind === "abort";
  const unready = interruption?.kind === "unready" ? interruption : undefined;
  const lead = interruption ? `${leadOf(job, interruption)} and ` : "";
  const where = job.cwd ? ` in ${mask(job.cwd.name)}` : "";
  const output = unready?.lines ?? stderr;
  const message = `${briefly(job)} ${lead}${ending}${where}${output?.trim() ? `:\n${output.trimEnd()}` : ""}`;
  const facts = {
    ...identityOf(job),
    code: exit?.code ?? null,
    signal: exit?.signal ?? null,
    timedOut: unready?.timedOut ?? interruption?.kind === "timeout",
    aborted,
    stderr,
  };
  const Failed = job.script ? ShellFailed : ProcFailed;
  return blame(new Failed(message, facts, aborted ? { cause: interruption.reason } : {}), job.site);
}
