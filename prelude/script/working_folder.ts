// The working directory, of the script or of the present scope.

import {
  disk,
  type PathLike,
  type Place,
  placeOf,
  presentDryRun,
  report,
  trimEnd,
  withoutStepsBack,
} from "../../disk/mod.ts";
import { attempt, explain, failure, isGranted, noteNeed, presentScope } from "../../host/mod.ts";
import { checkArity } from "../../shell/mod.ts";

/**
 * The folder that a real `cd` would arrive at. One that the script may not read is taken on trust, since commands can
 * still run there. In a dry run so is a missing one, if a skipped command might have made it.
 */
export function arrivalAt(place: Place): string {
  const action = `change the working directory to ${place}`;
  if (place.given === "") throw failure(action, "the path is empty", Deno.errors.NotFound);
  const path = place.absolute;
  const spelled = trimEnd(withoutStepsBack(path));
  if (!disk().may("read", path)) return spelled;
  try {
    // The final dot makes the system check that this is a folder, and one that may be entered.
    if (!disk().forPeeking().stat(`${path}/.`).isDirectory) throw new Deno.errors.NotADirectory("Not a directory");
    const real = disk().forPeeking().realPath(path);
    // The real run must come to the same name.
    if (real !== spelled) noteNeed("read", path);
    // A flag that names a link does not cover the folder's real name.
    const isLost = (name: "read" | "write"): boolean =>
      isGranted({ name, path: spelled }) && !isGranted({ name, path: real });
    return real !== spelled && (isLost("read") || isLost("write")) ? spelled : real;
  } catch (error) {
    if (!presentDryRun()?.assumesFolder(path, error)) {
      noteNeed("read", path);
      throw explain(error, action);
    }
    // The lines that follow name their paths from the script's own folder, so this one comes back.
    report(["cd", place, { syntax: "&& cd -" }]);
    return spelled;
  }
}

function enter(who: string, dir: PathLike): void {
  const place = placeOf(who, dir);
  const scope = presentScope();
  if (scope) scope.state.cwd = arrivalAt(place);
  else attempt(`change the working directory to ${place}`, () => Deno.chdir(place.path));
}

/**
 * Changes the working directory: of the present scope, or else of the whole script. Parallel tasks use `within`.
 *
 * Permissions: read to the folder.
 */
export function cd(dir: PathLike): void {
  checkArity("cd", arguments, 1, "to work in a folder for a while, use within({ cwd }, fn)");
  enter("cd", dir);
}

/** Gives the working directory. Permissions: none. */
export function pwd(): string {
  checkArity("pwd", arguments, 0);
  return presentScope()?.state.cwd ?? attempt("find the working directory", Deno.cwd);
}

/**
 * Like `cd`, until the end of a `using` scope.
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
  checkArity("pushd", arguments, 1);
  const scope = presentScope();
  let previous: string | undefined = pwd();
  enter("pushd", dir);
  return {
    [Symbol.dispose](): void {
      const back = previous;
      previous = undefined;
      if (back === undefined) return;
      if (scope) scope.state.cwd = back;
      else attempt(`change the working directory to ${placeOf("pushd", back)}`, () => Deno.chdir(back));
    },
  };
}
