// The script's arguments and environment.

import { checkString, refuse } from "../../shell/checks.ts";
import { attempt, failure } from "../../temp/errors.ts";
import { onWindows } from "../../temp/path.ts";

function variable(who: string, name: string): string {
  return typeof name === "string" && /^[^=\0]+$/.test(name) ? name : refuse(who, "the name of a variable", name);
}

/** Gives the script's command-line arguments. It is also exported as `arguments`. Permissions: none. */
export function args(): string[] {
  return [...Deno.args];
}

/**
 * Gives the value of an environment variable, or `undefined` if it is not set.
 *
 * Permissions: `--allow-env` for the name.
 *
 * @example
 * ```ts
 * import { die, need } from "@terrapin/shell";
 *
 * const token = need("API_TOKEN") ?? die("Set API_TOKEN first");
 * ```
 */
export function need(name: string): string | undefined {
  return Deno.env.get(variable("need", name));
}

/**
 * Sets an environment variable, for the script and the children that it starts later. It is also exported as `export`.
 *
 * Permissions: `--allow-env` for the name.
 *
 * @example
 * ```ts
 * import { exportEnv } from "@terrapin/shell";
 *
 * exportEnv("LC_ALL", "C");
 * ```
 */
export function exportEnv(name: string, value: string): void {
  checkString("exportEnv", value, "a name and a string as its value");
  attempt(`set ${variable("exportEnv", name)}`, () => Deno.env.set(name, value));
}

/** Removes an environment variable. Permissions: `--allow-env` for the name. */
export function unset(name: string): void {
  Deno.env.delete(variable("unset", name));
}

/** Gives a copy of the whole environment. Permissions: `--allow-env` with no list. */
export function env(): Record<string, string> {
  return Deno.env.toObject();
}

/** Gives the user's home folder. Permissions: `--allow-env=HOME` (`USERPROFILE` on Windows). */
export function home(): string {
  const name = onWindows ? "USERPROFILE" : "HOME";
  const folder = Deno.env.get(name);
  if (!folder) throw failure("find the home folder", `the variable ${name} is not set`, Deno.errors.NotFound);
  return folder;
}

/** Gives the machine's name. Permissions: `--allow-sys=hostname`. */
export function hostname(): string {
  return Deno.hostname();
}
