// The public errors of commands.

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
