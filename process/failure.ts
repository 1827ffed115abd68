import { blame, causeOf, mask } from "../host/mod.ts";
import { briefly, type Exit, type Job } from "./job.ts";

/** What is known about a command that failed. */
export interface FailureFacts {
  /** The program, or the text of a shell script. */
  readonly command: string;
  /** Its arguments. */
  readonly args: readonly string[];
  /** Its exit code, which is 128 + n after signal n, or `null` if it was aborted before it started. */
  readonly code: number | null;
  /** The signal that ended it, if one did. */
  readonly signal: Deno.Signal | null;
  /** Whether it was stopped because `timeoutMs` had passed. */
  readonly timedOut: boolean;
  /** Whether it was stopped by an abort, whose reason is then the error's `cause`. */
  readonly aborted: boolean;
  /** The last 8 KiB of its stderr, if that was captured. */
  readonly stderr: string | undefined;
}

/**
 * A command ended with a code that is not success, died of a signal, timed out or was aborted.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, die, ProcFailed } from "@terrapin/shell";
 *
 * try {
 *   await $`git fetch`.with({ timeoutMs: 30_000 });
 * } catch (error) {
 *   if (error instanceof ProcFailed && error.timedOut) die("The remote does not answer");
 *   throw error;
 * }
 * ```
 */
export class ProcFailed extends Error implements FailureFacts {
  /** The name of the class. */
  override name: string = "ProcFailed";
  /** The program, or the text of a shell script. */
  declare readonly command: string;
  /** Its arguments. */
  declare readonly args: readonly string[];
  /** Its exit code, which is 128 + n after signal n, or `null` if it was aborted before it started. */
  declare readonly code: number | null;
  /** The signal that ended it, if one did. */
  declare readonly signal: Deno.Signal | null;
  /** Whether it was stopped because `timeoutMs` had passed. */
  declare readonly timedOut: boolean;
  /** Whether it was stopped by an abort, whose reason is then the error's `cause`. */
  declare readonly aborted: boolean;
  /** The last 8 KiB of its stderr, if that was captured. */
  declare readonly stderr: string | undefined;

  /** Makes the error from its message and its fields. */
  constructor(message: string, facts: FailureFacts, options?: ErrorOptions) {
    super(message, options);
    Object.assign(this, facts);
  }
}

/** The `ProcFailed` of a shell script. Permissions: none. */
export class ShellFailed extends ProcFailed {
  /** The name of the class. */
  override name: string = "ShellFailed";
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
  const lastWords = unready?.lines ?? stderr;
  const message = `${briefly(job)} ${lead}${ending}${where}${lastWords?.trim() ? `:\n${lastWords.trimEnd()}` : ""}`;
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
