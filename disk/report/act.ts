// Every public function that changes the disk does its work through `act`, which is how it comes to be printed.

import { presentScope, tell } from "../../host/mod.ts";
import { type Action, prepareLine } from "./action.ts";
import type { DryRun } from "./dry_run.ts";

/** The dry run that the calling code is in. */
export function presentDryRun(): DryRun | undefined {
  return presentScope()?.dryRun as DryRun | undefined;
}

/**
 * Does the work of an action, starting at once, and prints its line in a dry run or a verbose scope. Work that gives
 * `false` has changed nothing, and is not printed. The result is `undefined` if a dry run took the action on trust.
 */
export function act<T>(action: Action, work: () => T | Promise<T>): T | Promise<T | undefined> {
  const scope = presentScope();
  if (scope?.dryRun) return presentDryRun()!.act(action, work, scope.verbose === true);
  return scope?.verbose && !scope.isAnswer ? aloud(action, work) : work();
}

async function aloud<T>(action: Action, work: () => T | Promise<T>): Promise<T> {
  const line = prepareLine(action);
  const result = await work();
  if (result !== false && line() !== "") tell(line());
  return result;
}
