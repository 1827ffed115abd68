import { failure, ifPresent } from "../../host/errors.ts";
import { isSameFile } from "../../host/path.ts";
import { visibleStatus } from "../../host/place.ts";
import { checkWritable, Draft } from "../../io/draft.ts";
import { copyContent } from "../../io/file_copy.ts";
import { FileReader } from "../../io/file_reader.ts";
import { streamAt } from "../../io/links.ts";
import { writeToPath } from "../../io/path_writer.ts";
import {
  blamingFolder,
  checkNoFinalSlash,
  checkVacant,
  destinationIsFolder,
  statusOfSource,
  type Transfer,
} from "./checks.ts";

/** Does the work of `cp`. */
export async function copyFile(job: Transfer): Promise<void> {
  const { from, to, action } = job;
  const source = statusOfSource(job, Deno.statSync);
  if (source.isDirectory) throw failure(action, "the source is a directory: use cptree", Deno.errors.IsADirectory);
  if (!source.isFile) {
    throw failure(action, "the source is not a regular file: to read it, use Bytes.output(to, Bytes.input(from))");
  }
  checkVacant(job);
  const isStream = streamAt(to) !== undefined;
  const target = isStream ? visibleStatus(to) : ifPresent(() => Deno.statSync(to));
  if (target?.isDirectory) throw destinationIsFolder(job);
  checkNoFinalSlash(job);
  if (target && isSameFile(from, source, to, target)) throw failure(action, "they are the same file");
  if (isStream || (target && !target.isFile)) {
    return await writeToPath(job.destination, "truncate", () => new FileReader(job.source).bytes);
  }
  if (target) checkWritable(to);
  try {
    await using draft = new Draft(to, action, { mode: 0o600 });
    await draft.fill((path) => copyContent(from, path, source, target));
    draft.commit({
      keepHardLinks: true,
      exclusive: !job.overwrite,
      times: job.preserveTimestamps ? source : undefined,
    });
  } catch (error) {
    throw blamingFolder(error, job);
  }
}
