import { ifPresent } from "../../temp/errors.ts";
import { parentOf, type PathLike, trimEnd } from "../../temp/path.ts";
import { isGranted } from "../../temp/permissions.ts";
import { copyFile } from "./copy.ts";
import { checkNotWithin, type Transfer, transfer } from "./transfer.ts";
import { TreeCopier } from "./tree_copier.ts";

async function copyTree(job: Transfer, followLinks: boolean): Promise<void> {
  const status = Deno.statSync(job.from);
  if (!status.isDirectory) return await copyFile(job);
  checkNotWithin(job);
  const parent = parentOf(job.to);
  if (isGranted({ name: "write", path: parent }) && !ifPresent(() => Deno.lstatSync(job.to))) {
    Deno.mkdirSync(parent, { recursive: true });
  }
  await new TreeCopier(job.action, { followLinks, moving: false }).copy(job.from, trimEnd(job.to), status);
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
  return transfer("cptree", "copy the tree", [from, to], (job) => copyTree(job, false));
}

/**
 * Like `cptree`, but copies what each link points to. A dangling link or a cycle is named in the error.
 *
 * Permissions: read to both, and write to `to`.
 */
export function cptreeL(from: PathLike, to: PathLike): Promise<void> {
  return transfer("cptreeL", "copy the tree", [from, to], (job) => copyTree(job, true));
}
