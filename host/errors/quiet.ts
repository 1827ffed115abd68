// Errors that end the script with an exit code and no stack, as `die` and a closed stdout do.

import { tell } from "../screen.ts";
import { mask } from "../secret.ts";
import { whenFatal } from "./uncaught.ts";

/** The exit code, and what is printed first. */
interface QuietEnding {
  readonly code: number;
  readonly message?: string;
}

const quietEndings = new WeakMap<object, QuietEnding>();

/** How an error ends the script if nothing catches it, provided that `quietIfUncaught` has marked it. */
export function quietEndingOf(error: unknown): QuietEnding | undefined {
  return quietEndings.get(error as object);
}

function endQuietly(error: unknown): void {
  const ending = quietEndingOf(error);
  if (!ending) return;
  if (ending.message !== undefined) tell(mask(ending.message));
  Deno.exit(ending.code);
}

/** Marks an error so that, if nothing catches it, the script prints only `message` and exits with `code`. */
export function quietIfUncaught<E extends object>(error: E, code: number, message?: string): E {
  quietEndings.set(error, { code, message });
  whenFatal(endQuietly);
  return error;
}
