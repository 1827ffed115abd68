// Does the work of `unpack`: the archive is unpacked into a hidden folder, from which it is moved into place.

import { concat } from "@std/bytes/concat";
import { Decompression } from "../../bytes/compression/decompress.ts";
import { act, disk, join, type Line, visibleStatus } from "../../disk/mod.ts";
import { NOTHING, onDemand, stopped } from "../../host/mod.ts";
import { chunksOf } from "../../io/chunks.ts";
import { FileReader } from "../../io/read/file_reader.ts";
import { offering, shortcutsOf } from "../../io/shortcuts.ts";
import { beside } from "../../io/write/beside.ts";
import { interruptible } from "../../shell/interrupt.ts";
import { closeAll, Cursor, END, ignore } from "../../shell/mod.ts";
import { pipeInto, unpackCommand } from "./commands.ts";
import { Destination } from "./destination.ts";
import { type Entry, nextChunk, unsound } from "./entry.ts";
import type { Unpacking } from "./jobs.ts";
import { Merge } from "./merge.ts";
import { type Content, HEAD_BYTES, recognise, whyUnreadable } from "./recognise.ts";
import { Staging } from "./staging.ts";

const loadTar = onDemand(() => import("./tar/read.ts"));
const loadZip = onDemand(() => import("./zip/read.ts"));

/** Hands each entry of an archive to a function. */
type Reading = (visit: (entry: Entry) => Promise<void>) => Promise<void>;

/** Finds out what some chunks hold, and gives all of them again. */
async function examined(chunks: Cursor<Uint8Array>): Promise<[Content, Cursor<Uint8Array>]> {
  let head = NOTHING;
  while (head.length < HEAD_BYTES) {
    const chunk = await nextChunk(chunks);
    if (chunk === END) break;
    head = concat([head, chunk]);
  }
  const unread = [head];
  const { name, lend } = shortcutsOf(chunks);
  const offer = offering({ name, lend });
  return [
    recognise(head),
    new Cursor({ source: chunks, pure: true, offer, next: () => unread.pop() ?? chunks.take() }),
  ];
}

/** Chooses the reader by the content. `closing` is given whatever has to be closed afterwards. */
async function readingOf(job: Unpacking, chunks: Cursor<Uint8Array>, closing: Cursor<unknown>[]): Promise<Reading> {
  const path = job.archive && visibleStatus(job.archive.path)?.isFile ? job.archive.absolute : undefined;
  let [content, whole] = await examined(chunks);
  job.isZip = path !== undefined &&
    (content === "zip" || (content === "unknown" && await (await loadZip()).endsLikeZip(path)));
  if (job.isZip) return async (visit) => (await loadZip()).readZip(path!, job.maxBytes, visit);
  if (content === "compressed") {
    const { cursor } = new Decompression(whole, {});
    closing.push(cursor);
    [content, whole] = await examined(cursor);
    if (content !== "tar") throw unsound("it is compressed, but holds no tar archive: read it with Bytes.decompress()");
  }
  if (content !== "tar") throw unsound(whyUnreadable(content, job.archive?.given));
  return async (visit) => (await loadTar()).readTar(whole, visit);
}

async function unpackChunks(job: Unpacking, chunks: Cursor<Uint8Array>): Promise<void> {
  const closing: Cursor<unknown>[] = [chunks];
  const folder = job.folder.absolute;
  try {
    const read = await readingOf(job, chunks, closing);
    await using destination = new Destination(folder);
    // The hidden folder is inside the destination, so that it needs no other permission, and is on the same disk.
    await using hidden = beside(
      join(destination.path, "unpacked"),
      (path) => (disk().mkdir(path, { mode: 0o700 }), {}),
    );
    const staging = new Staging(job, join(hidden.path, "new"));
    await read((entry) => staging.add(entry));
    await staging.finish();
    await closeAll(closing);
    await using merge = new Merge(job, staging, destination);
    await merge.run();
  } finally {
    await closeAll(closing).catch(ignore);
  }
}

/** Unpacks the job's file, or else a stream, which is closed afterwards. */
export async function unpackArchive(job: Unpacking, stream: Cursor<unknown> | undefined): Promise<void> {
  const { archive, folder } = job;
  const source = stream ?? new FileReader(archive!).bytes;
  const isNew = (): boolean => !visibleStatus(folder.path);
  const action = { source: archive, target: folder, leaves: "folder", makesParents: true } as const;
  const skipping = shortcutsOf(source).skip?.(pipeInto(unpackCommand(job, isNew())));
  if (skipping) {
    await skipping;
    await act({ ...action, command: () => [] }, () => {
      throw stopped(
        "the archive is the output of a skipped command; if that changes nothing, give it { harmless: true }",
      );
    });
  } else {
    const command = (): Line => {
      const wasNew = isNew();
      return () => unpackCommand(job, wasNew);
    };
    await act({ ...action, command }, () => unpackChunks(job, interruptible(chunksOf("unpack", source))));
  }
  await source.close();
}
