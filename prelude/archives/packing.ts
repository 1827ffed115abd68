// Does the work of `pack`.

import { compressing } from "../../bytes/compression/compress.ts";
import { checkSupport } from "../../bytes/compression/zlib.ts";
import { act, type Action, disk } from "../../disk/mod.ts";
import { attempt, failure, onDemand } from "../../host/mod.ts";
import { completeDraft, Draft } from "../../io/write/draft.ts";
import { writeToFile } from "../../io/write/handle_writer.ts";
import { openToWrite } from "../../io/write/path_writer.ts";
import { Cursor, ignore, later, type Move, readerCursor, WAIT } from "../../shell/mod.ts";
import { packCommand } from "./commands.ts";
import type { Packing } from "./jobs.ts";
import { membersOf } from "./members.ts";

const loadTar = onDemand(() => import("./tar/write.ts"));
const loadZip = onDemand(() => import("./zip/write.ts"));

function checkSource({ folder, action }: Packing): void {
  const status = attempt(action, () => disk().stat(folder.path));
  if (status.isDirectory) return;
  const cause = `${folder} is not a directory: to pack one file, name its folder and give a filter`;
  throw failure(action, cause, Deno.errors.NotADirectory);
}

async function writeArchive(job: Packing): Promise<void> {
  const { format, archive } = job;
  checkSource(job);
  if (format === "zstd") checkSupport(job.action, format);
  const write = format === "zip" ? (await loadZip()).zipOf : (await loadTar()).tarOf;
  const chunks = (): Cursor<Uint8Array> => {
    const { readable, done } = write(membersOf(job), job.reproducible);
    const source = readerCursor(readable.getReader());
    // The writer may have a file open, so whoever closes the bytes waits until it has stopped.
    const release = (reason: unknown): Promise<void> => source.close(reason).catch(ignore).then(() => done);
    const next = (): Move<Uint8Array> => {
      const step = source.take();
      return step === WAIT ? later(source.wait()) : step;
    };
    const plain = new Cursor<Uint8Array>({ pure: true, next, release });
    return format === "gzip" || format === "zstd" ? compressing(plain, { format }) : plain;
  };
  await using target = await openToWrite(archive, "replace", "");
  await (target instanceof Draft
    ? completeDraft(target, chunks(), `${archive}`)
    : writeToFile(target, chunks(), `${archive}`));
}

/** Packs a folder. A dry run that cannot read all of it, or cannot hold the result, leaves an unknown archive. */
export async function packFolder(job: Packing): Promise<void> {
  const action: Action = {
    command: () => () => packCommand(job),
    source: job.folder,
    target: job.archive,
    leaves: "file",
  };
  await act(action, () => writeArchive(job));
}
