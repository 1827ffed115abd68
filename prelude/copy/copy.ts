// Copies a file or a tree.

import { disk, isSameFile, type Line, statusIfAny, streamAt, trimEnd, visibleStatus, writing } from "../../disk/mod.ts";
import { failure } from "../../host/mod.ts";
import { FileReader } from "../../io/read/file_reader.ts";
import { checkWritable, Draft } from "../../io/write/draft.ts";
import { writeToPath } from "../../io/write/path_writer.ts";
import {
  blamingFolder,
  checkNoFinalSlash,
  checkNotWithin,
  checkVacant,
  destinationIsFolder,
  statusOfSource,
  type Transfer,
} from "./checks.ts";
import { makeParents } from "./entries.ts";
import { TreeCopier } from "./tree_copier.ts";

/** Does the work of `cp`. */
export async function copyFile(job: Transfer): Promise<void> {
  const { from, to, action } = job;
  const source = statusOfSource(job, "stat");
  if (source.isDirectory) throw failure(action, "the source is a directory: use cptree", Deno.errors.IsADirectory);
  if (!source.isFile) {
    throw failure(action, "the source is not a regular file: to read it, use Bytes.output(to, Bytes.input(from))");
  }
  checkVacant(job);
  const isStream = streamAt(to) !== undefined;
  const target = isStream ? visibleStatus(to) : statusIfAny(to);
  if (target?.isDirectory) throw destinationIsFolder(job);
  checkNoFinalSlash(job);
  if (target && isSameFile(from, source, to, target)) throw failure(action, "they are the same file");
  if (isStream || (target && !target.isFile)) {
    const action = { ...writing(job.destination, "replace"), command: (): Line => [] };
    return await writeToPath(job.destination, "truncate", () => new FileReader(job.source).bytes, { action });
  }
  if (target) checkWritable(to);
  try {
    await using draft = new Draft(to, action, { mode: 0o600 });
    await draft.fill((path) => disk().copyFile(from, path, source, target));
    draft.commit({
      keepHardLinks: true,
      exclusive: !job.overwrite,
      times: job.preserveTimestamps ? source : undefined,
    });
  } catch (error) {
    throw blamingFolder(error, job);
  }
}

/** Does the work of `cptree` and `cptreeL`. */
export async function copyTree(job: Transfer): Promise<void> {
  const status = statusOfSource(job, "stat");
  if (!status.isDirectory) return await copyFile(job);
  checkVacant(job);
  checkNotWithin(job);
  makeParents(job);
  await new TreeCopier(job).copy(trimEnd(job.to), status);
}
