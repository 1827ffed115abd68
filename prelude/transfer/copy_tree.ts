import { ifPresent } from "../../host/errors.ts";
import { gate } from "../../host/gate/gate.ts";
import { parentOf, trimEnd } from "../../host/path.ts";
import { isGranted } from "../../host/runtime.ts";
import { checkNotWithin, checkVacant, statusOfSource, type Transfer } from "./checks.ts";
import { copyFile } from "./copy_file.ts";
import { TreeCopier } from "./tree_copier.ts";

/** Does the work of `cptree` and `cptreeL`. */
export async function copyTree(job: Transfer): Promise<void> {
  const status = statusOfSource(job, Deno.statSync);
  if (!status.isDirectory) return await copyFile(job);
  checkVacant(job);
  checkNotWithin(job);
  const parent = parentOf(job.to);
  if (isGranted({ name: "write", path: parent }) && !ifPresent(() => Deno.lstatSync(job.to))) {
    gate.mkdirSync(parent, { recursive: true });
  }
  await new TreeCopier(job).copy(trimEnd(job.to), status);
}
