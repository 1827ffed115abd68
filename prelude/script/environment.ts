// The script's arguments, environment and working directory.

import { attempt, failure } from "../../host/errors.ts";
import { onWindows, type PathLike } from "../../host/path.ts";
import { placeOf } from "../../host/place.ts";
import { isVariableName } from "../../host/runtime.ts";
import { checkString, refuse } from "../../shell/checks.ts";

function variable(who: string, name: string): string {
  return isVariableName(name) ? name : refuse(who, "the name of a variable", name);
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

function enter(who: string, dir: PathLike): void {
  const place = placeOf(who, dir);
  attempt(`change the working directory to ${place}`, () => Deno.chdir(place.path));
}

/** Changes the working directory of the whole script, so parallel tasks use `cwd`. Permissions: read to the folder. */
export function cd(dir: PathLike): void {
  enter("cd", dir);
}

/** Gives the working directory. Permissions: none. */
export function pwd(): string {
  return attempt("find the working directory", Deno.cwd);
}

/**
 * Changes the working directory of the whole script until the end of a `using` scope.
 *
 * Permissions: read to both folders.
 *
 * @example
 * ```ts
 * import { $, pushd } from "@terrapin/shell";
 *
 * {
 *   using _ = pushd("docs");
 *   await $`make html`;
 * }
 * ```
 */
export function pushd(dir: PathLike): Disposable {
  let previous: string | undefined = pwd();
  enter("pushd", dir);
  return {
    [Symbol.dispose](): void {
      const back = previous;
      previous = undefined;
      if (back !== undefined) enter("pushd", back);
    },
  };
}
