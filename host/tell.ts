// The library's own lines on stderr.

import { makeWay } from "./screen.ts";
import { mask } from "./secret.ts";

/** Prints a line on stderr. */
export function tell(line: string): void {
  try {
    makeWay();
    console.error("%s", line);
  } catch {
    // A closed stderr is no reason to fail.
  }
}

/** Prints a warning on stderr, without the secrets that a path or a command in it may hold. */
export function warn(message: string): void {
  tell(`warning: ${mask(message)}`);
}
