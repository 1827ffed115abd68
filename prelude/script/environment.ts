// The script's arguments and variables, and the names of its machine and its user's home.

import {
  attempt,
  failure,
  isVariableName,
  noteNeed,
  onWindows,
  presentScope,
  variableOf,
  world,
} from "../../host/mod.ts";
import { checkArity, checkString, refuse } from "../../shell/mod.ts";

function variable(who: string, name: string): string {
  return isVariableName(name) ? name : refuse(who, "the name of a variable", name);
}

/** Gives the script's command-line arguments. It is also exported as `arguments`. Permissions: none. */
export function args(): string[] {
  checkArity("args", arguments, 0);
  return [...world().args];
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
  checkArity("need", arguments, 1, "for a default, write need(name) ?? value");
  return variableOf(variable("need", name));
}

/**
 * Sets an environment variable, for the present scope or else the whole script, and for the children that start there
 * later. It is also exported as `export`.
 *
 * Permissions: `--allow-env` for the name, but none inside a scope.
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
  checkArity("exportEnv", arguments, 2);
  const action = `set ${variable("exportEnv", name)}`;
  const scope = presentScope();
  if (!scope) {
    noteNeed("env", name);
    return attempt(action, () => Deno.env.set(name, value));
  }
  if (value.includes("\0")) throw failure(action, "the value holds a NUL", TypeError);
  scope.state.env.set(name, value);
}

/** Removes an environment variable. Permissions: `--allow-env` for the name. */
export function unset(name: string): void {
  checkArity("unset", arguments, 1);
  const scope = presentScope();
  if (scope) return void scope.state.env.set(variable("unset", name), undefined);
  noteNeed("env", variable("unset", name));
  Deno.env.delete(name);
}

/** Gives a copy of the whole environment. Permissions: `--allow-env` with no list. */
export function env(): Record<string, string> {
  checkArity("env", arguments, 0, "for one variable, use need(name)");
  noteNeed("env");
  const all = world().variables();
  for (const [name, value] of presentScope()?.state.env ?? []) {
    if (value === undefined) delete all[name];
    else all[name] = value;
  }
  return all;
}

/** Gives the user's home folder. Permissions: `--allow-env=HOME` (`USERPROFILE` on Windows). */
export function home(): string {
  checkArity("home", arguments, 0);
  const name = onWindows ? "USERPROFILE" : "HOME";
  const folder = variableOf(name);
  if (!folder) throw failure("find the home folder", `the variable ${name} is not set`, Deno.errors.NotFound);
  return folder;
}

/** Gives the machine's name. Permissions: `--allow-sys=hostname`. */
export function hostname(): string {
  checkArity("hostname", arguments, 0);
  noteNeed("sys", "hostname");
  return world().hostname();
}
