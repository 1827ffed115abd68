import { onDemand } from "../host/mod.ts";
import { checkArity, checkFunction, refuse } from "../shell/mod.ts";
import type { Rehearsal, RehearsalWorld } from "./types.ts";

// The package is one file, and a script that imports another entry point should not pay for this one.
const rehearsals = onDemand(() => import("./run.ts"));

/**
 * Calls `work` in a made-up world, and tells what it did there. `console.log` and Deno's own calls stay real.
 *
 * Permissions: none, or read to `from`.
 *
 * @example
 * ```ts
 * import { mv } from "@terrapin/shell";
 * import { rehearse } from "@terrapin/shell/testing";
 *
 * const { files } = await rehearse({ files: { "a.txt": "one" } }, () => mv("a.txt", "b.txt"));
 * console.log(files["b.txt"]);
 * ```
 */
export async function rehearse<T>(world: RehearsalWorld, work: () => T | PromiseLike<T>): Promise<Rehearsal<T>> {
  if (typeof world === "function") refuse("rehearse", "its world first", world, "write rehearse({}, fn)");
  checkFunction("rehearse(world, () => work)", work);
  checkArity("rehearse", arguments, 2);
  return await (await rehearsals()).run(world, work);
}
