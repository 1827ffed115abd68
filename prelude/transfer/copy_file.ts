import { failure, ifPresent } from "../../host/errors.ts";
import { gate } from "../../host/gate/gate.ts";
import { onWindows } from "../../host/path.ts";
import { placeOf } from "../../host/place.ts";
import { Draft } from "../../io/draft.ts";
import { FileReader } from "../../io/file_reader.ts";
import { checkWritable, writeToPath } from "../../io/path_writer.ts";
import { identityOf } from "../files/questions.ts";
import { destinationIsFolder, type Transfer } from "./checks.ts";

/** Below this size, handing a copy to another thread takes longer than the copy. */
const SMALL_FILE = 1 << 20;

/** Gives a copy the mode of its original, but no set-id bit for an owner or a group that the original does not have. */
export function copyMode(path: string, { mode, uid, gid }: Deno.FileInfo): void {
  if (onWindows || mode === null) return;
  const copy = mode & 0o6000 ? Deno.statSync(path) : undefined;
  gate.chmodSync(path, mode & (0o1777 | (copy?.uid === uid ? 0o4000 : 0) | (copy?.gid === gid ? 0o2000 : 0)));
}

/** Copies a regular file, with its mode, to a path that holds nothing of value. */
export async function copyContent(from: string, to: string, source: Deno.FileInfo): Promise<void> {
  if (source.size < SMALL_FILE) gate.copyFileSync(from, to);
  else await gate.copyFile(from, to);
  if ((source.mode ?? 0) & 0o6000) copyMode(to, source);
}

/** Does the work of `cp`. */
export async function copyFile(job: Transfer): Promise<void> {
  const { from, to, action } = job;
  const source = Deno.statSync(from);
  const target = ifPresent(() => Deno.statSync(to));
  if (source.isDirectory) throw failure(action, "the source is a directory: use cptree", Deno.errors.IsADirectory);
  if (!source.isFile) {
    throw failure(action, "the source is not a regular file: to read it, use Bytes.output(to, Bytes.input(from))");
  }
  if (target?.isDirectory) throw destinationIsFolder(job);
  if (target && identityOf(from, source) === identityOf(to, target)) throw failure(action, "they are the same file");
  if (target && !target.isFile) {
    return await writeToPath(placeOf(job.who, to), "truncate", () => new FileReader(placeOf(job.who, from)).bytes);
  }
  if (target) checkWritable(to);
  await using draft = new Draft(to, action, { mode: 0o600 });
  await draft.fill((path) => copyContent(from, path, source));
  draft.commit({ keepHardLinks: true });
}
