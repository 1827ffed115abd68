// One rehearsal, from its world to its result.

import { inScope, prepareContexts, type Scope } from "../host/mod.ts";
import { checkOptions } from "../shell/mod.ts";
import { diskOf, filesOn } from "./files.ts";
import { WORKING_FOLDER } from "./ground.ts";
import type { Rehearsal, RehearsalWorld } from "./types.ts";

export async function run<T>(world: RehearsalWorld, work: () => T | PromiseLike<T>): Promise<Rehearsal<T>> {
  checkOptions("rehearse", world, ["files", "from"]);
  await prepareContexts();
  const disk = diskOf(world, Date.now);
  const scope: Scope = { state: { cwd: WORKING_FOLDER, env: new Map() }, defaults: {}, disk };
  const value = await inScope(scope, async () => await work());
  return { value, files: filesOn(disk) };
}
