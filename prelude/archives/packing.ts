// Does the work of `pack`.

import { compressing } from "../../bytes/compression/compress.ts";
import { checkSupport } from "../../bytes/compression/zlib.ts";
import { act, type Action, disk } from "../../disk/mod.ts";
import { attempt, failure, onDemand } from "../../host/mod.ts";
import { completeDraft, Draft } from "../../io/write/draft.ts";
import { writeToFile } from "../../io/write/handle_writer.ts";
import { openToWrite } from "../../io/write/path_writer.ts";
import { Cursor, END, ignore, later, type Move } from "../../shell/mod.ts";
import { packCommand } from "./commands.ts";
import type { Written } from "./entry.ts";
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

/** The writer may have a file open, so closing the cursor waits until it has stopped. */
function cursorOver({ readable, done }: Written): Cursor<Uint8Array> {
  const reader = readable.getReader();
  return new Cursor<Uint8Array>({
    pure: true,
    next: () => later(reader.read(), (read): Move<Uint8Array> => read.done ? END : read.value),
    release: (reason) => reader.cancel(reason).catch(ignore).then(() => done),
  });
}

async function writeArchive(job: Packing): Promise<void> {
  const { format, archive } = job;
  checkSource(job);
  if (format === "zstd") checkSupport(job.action, format);
  const members = membersOf(job);
  await using target = await openToWrite(archive, "replace", "");
  const write = format === "zip" ? (await loadZip()).zipOf : (await loadTar()).tarOf;
  const plain = cursorOver(write(members, job.reproducible));
  const chunks = format === "gzip" || format === "zstd" ? compressing(plain, { format }) : plain;
  const name = `${archive}`;
  await (target instanceof Draft ? completeDraft(target, chunks, name) : writeToFile(target, chunks, name));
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
