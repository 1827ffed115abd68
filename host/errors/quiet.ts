// Errors that end the script with an exit code and no stack, as `die` and a closed stdout do.

import { tell } from "../screen.ts";
import { mask } from "../secret.ts";
import { whenFatal } from "./uncaught.ts";

const quietEndings = new WeakMap<object, { code: number; message?: string }>();

function endQuietly(error: unknown): void {
  const ending = quietEndings.get(error as object);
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
