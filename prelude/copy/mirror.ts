import type { PathLike } from "../../disk/mod.ts";
import { onDemand } from "../../host/mod.ts";
import { checkFlag, type Hints, optionsIn, refuse } from "../../shell/mod.ts";
import type { Transfer } from "./checks.ts";
import type { Mirrored } from "./mirror/mirrored.ts";
import { runTransfer } from "./run_transfer.ts";

/** Options of `mirror`. */
export interface MirrorOptions {
  /** Removes what the source lacks, once all else has been copied. */
  delete?: boolean;
  /**
   * Gets each path beneath the source, and says whether to mirror it. For what only the destination has, it gets the
   * path that the source would have. What it declines is neither copied nor deleted.
   */
  filter?: (path: string) => boolean | PromiseLike<boolean>;
  /** How files of one size are told apart: by their time of modification, which is the default, or by their bytes. */
  compare?: "time" | "content";
}

const HINTS: Hints = {
  checksum: 'write { compare: "content" }',
  "exclude include ignore": "write { filter: (path) => … }",
  "recursive archive preserve preserveTimestamps": "it always takes whole folders, with modes, times and links",
  dryRun: "write within({ dryRun: true }, () => mirror(from, to))",
};

const load = onDemand(() => import("./mirror/run.ts"));

/**
 * Brings the folder `to` up to date with `from`, as `rsync -a from/ to` does. It copies only what differs, and each
 * file appears whole or not at all. It deletes nothing if the source is missing or empty, or if any of it could not be
 * copied.
 *
 * Permissions: read to both, and write to `to`. Copying a link needs `--allow-read` and `--allow-write` with no list.
 *
 * @example
 * ```ts
 * import { echo, mirror } from "@terrapin/shell";
 *
 * const { copied, removed } = await mirror("photos", "backup/photos", { delete: true });
 * echo(`${copied.length} copied, ${removed.length} removed`);
 * ```
 */
export function mirror(from: PathLike, to: PathLike, options?: MirrorOptions): Promise<Mirrored>;
/** The form that serves as a callback. Permissions: the same. */
export function mirror(from: PathLike, to: PathLike): Promise<Mirrored>;
export async function mirror(from: PathLike, to: PathLike): Promise<Mirrored> {
  const options = optionsIn<MirrorOptions>("mirror", arguments, 2, ["delete", "filter", "compare"], HINTS);
  const { delete: deletes = false, filter, compare = "time" } = options;
  checkFlag("The delete of mirror", deletes);
  if (compare !== "time" && compare !== "content") refuse("The compare of mirror", '"time" or "content"', compare);
  const work = async (job: Transfer): Promise<Mirrored> => (await load()).runMirror({ ...job, deletes, compare });
  return await runTransfer("mirror", "mirror", [from, to], { filter }, work);
}
