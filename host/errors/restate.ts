// Deno's errors name a system call. These name what the script was doing, and keep the class and the `code`.

import { blame } from "./blame.ts";
import { DryRunStopped } from "./stopped.ts";

/** Puts a path in quotes for a message. */
export function quote(path: string): string {
  return JSON.stringify(path);
}

/** The system's name for an error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Whether an error means that nothing is at a path, which includes a path beneath a plain file. */
export function isMissing(error: unknown): boolean {
  return error instanceof Deno.errors.NotFound || codeOf(error) === "ENOTDIR";
}

/** Why an operation failed, without the error number and the system call. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/ \(os error \d+\)[^]*/, "").replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
}

const explained = new WeakSet<object>();

/** Restates a system error as `Cannot <action>: <cause>`. One that is already in that form stays as it is. */
export function explain(error: unknown, action: string, cause: string = causeOf(error)): unknown {
  if (!(error instanceof Error) || explained.has(error)) return error;
  const restated = failure(action, cause, error.constructor as ErrorConstructor);
  return codeOf(error) === undefined ? restated : Object.assign(restated, { code: codeOf(error) });
}

/** Keeps `explain` from restating an error, which a callback of the script's has thrown. */
export function asItIs(error: unknown): unknown {
  if (error instanceof Error) explained.add(error);
  return error;
}

/** Makes the error `Cannot <action>: <cause>`. */
export function failure(action: string, cause: string, kind: new (message: string) => Error = Error): Error {
  const error = new kind(`Cannot ${action}: ${cause}`);
  explained.add(error);
  return blame(error);
}

/** Runs a synchronous step, and restates its error. */
export function attempt<T>(action: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw explain(error, action);
  }
}

/** Runs a synchronous look-up, and gives `undefined` if nothing is at its path. */
export function ifPresent<T>(lookUp: () => T): T | undefined {
  try {
    return lookUp();
  } catch (error) {
    if (!isMissing(error)) throw error;
  }
}

/** Runs a synchronous step whose failure changes nothing, and tells whether it succeeded. It never guesses for a dry run. */
export function tried(step: () => unknown): boolean {
  try {
    step();
    return true;
  } catch (error) {
    if (error instanceof DryRunStopped) throw error;
    return false;
  }
}

/** Like `tried`, but gives the step's result, or `undefined` if it fails. */
export function ifPossible<T>(step: () => T): T | undefined {
  let result: T | undefined;
  tried(() => result = step());
  return result;
}
