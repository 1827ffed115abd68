// Writes a zip file, with zip.js.

import { Uint8ArrayReader, ZipWriter, type ZipWriterAddDataOptions } from "@zip.js/zip.js/lib/zip-core-native.js";
import { concat } from "@std/bytes/concat";
import { LEAST_CHUNK_SIZE } from "../../../bytes/compression/zlib.ts";
import { sliceIsOver, turn } from "../../../shell/mod.ts";
import type { Member, Written } from "../entry.ts";
import { DEFLATE, FILE_TYPE, FOLDER_TYPE, LINK_TYPE, nodeZlib, STORED } from "./format.ts";

const TYPES = { "file": FILE_TYPE, "hard link": FILE_TYPE, "folder": FOLDER_TYPE, "link": LINK_TYPE };
/** A file of up to this size is deflated in one call, which takes half as long as the library's streams do. */
const SMALL_FILE_BYTES = 1 << 20;
/** The start of 1980 as a zip file spells it. Given a `Date`, the library would use the machine's time zone. */
const FIXED_TIME = { rawLastModDate: 0x21 << 16, extendedTimestamp: false };

/** The content of a large file. Its size tells the library whether the entry needs zip64. */
function streamOf(chunks: Iterator<Uint8Array>, size: number): { readable: ReadableStream<Uint8Array>; size: number } {
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    if (sliceIsOver()) await turn();
    const { done, value } = chunks.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  return { readable: new ReadableStream({ pull }, { highWaterMark: 0 }), size };
}

async function add(zip: ZipWriter<unknown>, member: Member, reproducible: boolean): Promise<unknown> {
  const { name, kind, size, mode, mtime, target } = member;
  const options: ZipWriterAddDataOptions = { unixMode: TYPES[kind] | mode!, lastModDate: mtime };
  if (reproducible) Object.assign(options, FIXED_TIME);
  if (kind === "folder") return await zip.add(`${name}/`, undefined, { ...options, directory: true });
  if (size > SMALL_FILE_BYTES) {
    const chunks = member.chunks();
    return await zip.add(name, streamOf(chunks, size), options).finally(() => chunks.return());
  }
  const plain = kind === "link" ? new TextEncoder().encode(target) : concat([...member.chunks()]);
  const deflated = nodeZlib().deflateRawSync(plain, { chunkSize: plain.length + LEAST_CHUNK_SIZE });
  const isSmaller = deflated.length < plain.length;
  return await zip.add(name, new Uint8ArrayReader(isSmaller ? new Uint8Array(deflated) : plain), {
    ...options,
    passThrough: true,
    compressionMethod: isSmaller ? DEFLATE : STORED,
    uncompressedSize: plain.length,
    crc32: nodeZlib().crc32(plain),
    // Java refuses a stored entry whose size comes after its content.
    dataDescriptor: false,
  });
}

/** Starts writing the members as a zip file. */
export function zipOf(members: AsyncIterable<Member>, reproducible: boolean): Written {
  let output: TransformStreamDefaultController<Uint8Array>;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({ start: (it) => void (output = it) });
  const write = async (): Promise<void> => {
    const zip = new ZipWriter(writable, { useWebWorkers: false });
    for await (const member of members) await add(zip, member, reproducible);
    await zip.close();
  };
  return { readable, done: write().catch((error) => output.error(error)) };
}
