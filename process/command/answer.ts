// Answers, which stand in for programs in a dry run and in a rehearsal.

import { checkOptions, type Hints, isSequence, refuse } from "../../shell/mod.ts";

/** What a program would have been started with. */
export interface CommandCall {
  /** The program and its arguments. For `shell` and its kin, these are `sh`, `-c` and the script. */
  readonly argv: readonly string[];
  /** Its working directory, as an absolute path. */
  readonly cwd: string;
  /** The variables that scopes and options have set for it. */
  readonly env: Readonly<Record<string, string>>;
  /** Its input, as text. The script's own stdin is passed on only in a rehearsal, and only for `INHERIT`. */
  readonly stdin: string;
}

/** What a program would have written, and how it would have ended. Text is sent as UTF-8. */
export interface Reply {
  /** Default: nothing. */
  stdout?: string | Uint8Array;
  /** Default: nothing. */
  stderr?: string | Uint8Array;
  /** The exit code, from 0 to 255. Default: 0. */
  code?: number;
}

/**
 * What stands in for a program: its stdout, a whole `Reply`, or a function that gives one of these or nothing. The
 * function runs in the command's folder, and may make the files that the program would.
 */
export type Answer =
  | string
  | Reply
  | ((call: CommandCall) => string | Reply | void | PromiseLike<string | Reply | void>);

/** Who answers for programs, in place of the system. */
export interface StandIns {
  /**
   * Is asked once for each program that would start, in order, and before its input has been read: `call.stdin` is
   * filled in afterwards. What this throws, the command throws.
   */
  answer(call: CommandCall): Answer;
}

const HINTS: Hints = { "exitCode status": "write code", "output text": "write stdout" };

/** Throws unless a value is an answer. `who` says where it was given. */
export function checkAnswer(who: string, answer: unknown): asserts answer is Answer {
  if (typeof answer !== "function") replyOf(who, answer, "a string, { stdout, stderr, code } or a function");
}

/** Checks an answer that is no function, and spells it out. */
export function replyOf(who: string, answer: unknown, wanted: string): Required<Reply> {
  if (typeof answer === "string") return { stdout: answer, stderr: "", code: 0 };
  if (typeof answer !== "object" || answer === null || isSequence(answer) || "then" in answer) {
    refuse(who, wanted, answer);
  }
  checkOptions(who, answer, ["stdout", "stderr", "code"], HINTS);
  const { stdout = "", stderr = "", code = 0 } = answer as Reply;
  for (const [name, output] of Object.entries({ stdout, stderr })) {
    if (typeof output !== "string" && !(output instanceof Uint8Array)) refuse(who, `text or bytes as ${name}`, output);
  }
  if (!Number.isInteger(code) || code < 0 || code > 255) refuse(who, "an exit code from 0 to 255", code);
  return { stdout, stderr, code };
}
