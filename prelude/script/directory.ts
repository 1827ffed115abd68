// The working directory. There is one for the whole script, so tasks that run side by side should use `cwd` instead.

import { attempt, quote } from "../../temp/errors.ts";
import { type PathLike, pathOf } from "../../temp/path.ts";

function enter(who: string, dir: PathLike): void {
  const path = pathOf(who, dir);
  attempt(`change the working directory to ${quote(path)}`, () => Deno.chdir(path));
}

/** Changes the working directory of the whole script. Permissions: read to the folder. */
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
