import { onDemand } from "../host/mod.ts";
import { checkArity, checkFunction, refuse } from "../shell/mod.ts";
import type { Rehearsal, RehearsalWorld } from "./types.ts";

// The package is one file, and a script that imports another entry point should not pay for this one.
const rehearsals = onDemand(() => import("./rehearsed_world.ts"));

/**
 * Calls `work` in a made-up world, and tells what it did there. It touches no disk, program, network or terminal, and
 * `sleep` takes no time. `exit`, `die` and whatever `script` reports end only the rehearsal, and set `code`. Any other
 * error rejects, and so does a command or a URL with no answer, even if the script would catch that. `console.log` and
 * Deno's own calls stay real.
 *
 * Permissions: none, or read to `from`.
 *
 * @example
 * ```ts
 * import { $, writeTextFile } from "@terrapin/shell";
 * import { rehearse } from "@terrapin/shell/testing";
 *
 * const stamp = async () => await writeTextFile("VERSION", await $`git describe`.text());
 * const { files } = await rehearse({ commands: { "git describe": "v1.4.0\n" } }, stamp);
 * console.log(files.VERSION); // v1.4.0
 * ```
 */
export async function rehearse<T>(world: RehearsalWorld, work: () => T | PromiseLike<T>): Promise<Rehearsal<T>> {
  if (typeof world === "function") refuse("rehearse", "its world first", world, "write rehearse({}, fn)");
  checkFunction("rehearse(world, () => work)", work);
  checkArity("rehearse", arguments, 2);
  return await (await rehearsals()).run(world, work);
}
