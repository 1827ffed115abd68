// Tells a dry run of the permissions that the real run needs for what does not pass through the disk.

import { presentScope } from "./scope.ts";

/** What follows `--allow-`. */
export type PermissionKind = "read" | "write" | "env" | "net" | "run" | "sys" | "all";

/** A permission for one path, variable, host or program, or without a name for the whole of its kind. */
export type Need = [kind: PermissionKind, name?: string];

/** A script that never calls `script` must not gather these without end. */
const MOST_REMEMBERED = 1000;

const outsideDryRuns = new Map<string, Need>();
let isNoting = true;

/** Notes that the calling code needs a permission. */
export function noteNeed(...need: Need): void {
  if (!isNoting) return;
  const { dryRun, world } = presentScope() ?? {};
  if (dryRun) (dryRun as { needs(...need: Need): void }).needs(...need);
  else if (!world && outsideDryRuns.size < MOST_REMEMBERED) outsideDryRuns.set(need.join(), need);
}

/** What has been noted outside any dry run, such as the variable for a flag's default, which is read before it starts. */
export function needsSoFar(): Need[] {
  return [...outsideDryRuns.values()];
}

/** Takes a synchronous look that the script could do without, and so needs no permission for. */
export function withoutNeed<T>(look: () => T): T {
  const before = isNoting;
  isNoting = false;
  try {
    return look();
  } finally {
    isNoting = before;
  }
}
