import { isSkippableFrame } from "../../bytes/compression/member.ts";
import { decompress } from "../../bytes/compression/stages.ts";
import { byHead } from "../../io/chunks.ts";
import { connect, type Cursor } from "../../shell/mod.ts";

const ZSTD_MAGIC = 0xfd2fb528;

/** Plain text may start as deflate data does, so that format is not among these. */
function isCompressed([a, b, c, d]: Uint8Array): boolean {
  const magic = (a | b << 8 | c << 16 | d << 24) >>> 0;
  return (a === 0x1f && b === 0x8b) || magic === ZSTD_MAGIC || isSkippableFrame(magic);
}

/** Decompresses bytes that start as gzip or zstd data does, and passes on any others. */
export function unpacked(bytes: Cursor<Uint8Array>): Cursor<Uint8Array> {
  // No signature holds an LF, and a short line from a live pipe should not be held back.
  const isEnough = (head: Uint8Array): boolean => head.length >= 4 || head.includes(10);
  return byHead(bytes, isEnough, (head, whole) => isCompressed(head) ? connect(whole, decompress()) : whole);
}
