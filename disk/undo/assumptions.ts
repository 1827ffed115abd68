// Keeps what a dry run is about to replace with an assumption, which does not pass through the disk.

import { ignore } from "../../shell/mod.ts";
import { parentOf } from "../path.ts";
import type { Outcome } from "../picture/assume.ts";
import type { Keeper } from "./keeper.ts";
import { statusAt } from "./locate.ts";
import { ifKnown } from "./traces.ts";

/** A dry run makes the content of a file unknown where it is, and replaces anything else whole. */
export function keepBeforeAssuming(keeper: Keeper, path: string, outcome: Outcome): void {
  const isMissing = (path: string): boolean => ifKnown(() => statusAt(path) === undefined) === true;
  if (isMissing(path)) {
    while (isMissing(parentOf(path))) path = parentOf(path);
    return outcome === "nothing" ? undefined : keeper.making(path, ignore);
  }
  const status = ifKnown(() => statusAt(path));
  if (outcome !== "file" || !status || status.isDirectory) keeper.moveAway(path, status);
  else if (status.isFile) keeper.beforeChange(path, status, "overwrite");
}
