import { explain, failure, quote } from "../../host/errors.ts";
import type { PathLike } from "../../host/path.ts";
import { placeOf } from "../../host/place.ts";
import { onDemand } from "../../host/runtime.ts";
import type { Transfer } from "./checks.ts";

const files = onDemand(() => import("./copy_file.ts"));
const trees = onDemand(() => import("./copy_tree.ts"));
const moves = onDemand(() => import("./move.ts"));

/** Checks the arguments of `who`, runs `body`, and restates its errors. */
async function transfer(
  who: string,
  verb: string,
  paths: [PathLike, PathLike],
  body: (transfer: Transfer) => Promise<void>,
): Promise<void> {
  const [from, to] = paths.map((path) => placeOf(who, path));
  const action = `${verb} ${quote(from.given)} to ${to}`;
  if (from.given === "" || to.given === "") throw failure(action, "a path is empty");
  try {
    await body({ who, given: { from: from.given, to: to.given }, from: from.absolute, to: to.absolute, action });
  } catch (error) {
    throw explain(error, action);
  }
}

/**
 * Copies a file to the path `to`, which must not be a folder. A new file gets the mode of the source. An existing one
 * keeps its own, and is replaced only once the copy is complete. Copying a file onto itself is refused.
 *
 * Permissions: read to `from`, and read and write to the folder of `to`.
 *
 * @example
 * ```ts
 * import { cp } from "@terrapin/shell";
 *
 * await cp("config.json", "backup/config.json");
 * ```
 */
export function cp(from: PathLike, to: PathLike): Promise<void> {
  return transfer("cp", "copy", [from, to], async (job) => (await files()).copyFile(job));
}

/**
 * Makes `to` a copy of the folder `from`, with modes and links. If `to` exists, the copy is merged into it. What cannot
 * be copied (a FIFO, a socket, a device, a name that is not UTF-8) is named in an error once the rest is done.
 *
 * Permissions: read to both, and write to `to`. Copying a link needs `--allow-read` and `--allow-write` with no list.
 *
 * @example
 * ```ts
 * import { cptree } from "@terrapin/shell";
 *
 * await cptree("public", "dist/public");
 * ```
 */
export function cptree(from: PathLike, to: PathLike): Promise<void> {
  return transfer("cptree", "copy the tree", [from, to], async (job) => (await trees()).copyTree(job, false));
}

/**
 * Like `cptree`, but copies what each link points to. A dangling link or a cycle is named in the error.
 *
 * Permissions: read to both, and write to `to`.
 */
export function cptreeL(from: PathLike, to: PathLike): Promise<void> {
  return transfer("cptreeL", "copy the tree", [from, to], async (job) => (await trees()).copyTree(job, true));
}

/**
 * Moves a file, link or folder to the path `to`, which must not be a folder. A file there is replaced. Across file
 * systems it copies, with modes, owners and times, and removes the source only once the whole copy is in place.
 *
 * Permissions: read and write to both; across file systems, to the folder of `to` too.
 *
 * @example
 * ```ts
 * import { mv } from "@terrapin/shell";
 *
 * await mv("app.log", "archive/app.log.1");
 * ```
 */
export function mv(from: PathLike, to: PathLike): Promise<void> {
  return transfer("mv", "move", [from, to], async (job) => (await moves()).move(job));
}
