// What a transaction must mind when the script's permissions cover only some paths. `bottom` is the disk beneath all
// transactions.

import { codeOf, quote } from "../../host/mod.ts";
import type { Disk } from "../disk.ts";
import { presentDryRun } from "../report/act.ts";

/** Deno checks a change by the name that it is given, whereas the undoing goes by the entry that links lead to. */
export function checkBothNames(bottom: Disk, path: string, entry: string): void {
  const dryRun = presentDryRun();
  if (dryRun) {
    // With narrow flags, the real run may be unable to follow the links on the way, and then keeps to the given name.
    for (const name of [path, entry]) dryRun.permissions.addBoth(name);
  } else if (!bottom.may("write", entry) && bottom.may("write", path)) {
    throw new Deno.errors.NotCapable(
      `a transaction could not undo that without write access to ${quote(entry)}: add it to --allow-write`,
    );
  }
}

/** Whether something is at a path that the script may not read. Only an attempt to make a folder there tells. */
export function isTakenUnseen(bottom: Disk, path: string): boolean {
  if (bottom.may("read", path) || !bottom.may("write", path)) return false;
  try {
    bottom.mkdir(path);
  } catch (error) {
    return codeOf(error) === "EEXIST";
  }
  bottom.remove(path);
  return false;
}
