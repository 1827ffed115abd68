// What `input` does with `{ decompress: true }`.

import { decompress } from "../../bytes/compression/stages.ts";
import type { Place } from "../../disk/mod.ts";
import { failure } from "../../host/mod.ts";
import { byHead } from "../../io/chunks.ts";
import { connect, type Cursor } from "../../shell/mod.ts";

/** How gzip, zstd and a skippable frame of zstd start, in hex. Plain text may start as deflate does, so that is left out. */
const READABLE = /^(1f8b|28b52ffd|5.2a4d18)/;

/** Formats that would pass for text with invalid bytes: how each starts, and a command that unpacks it to stdout. */
const UNREADABLE: readonly { name: string; start: RegExp; command: string }[] = [
  { name: "xz", start: /^fd377a585a00/, command: "xz -dc" },
  { name: "lzma", start: /^5d0000/, command: "xz -dc" },
  { name: "bzip2", start: /^425a683[1-9](314159265359|177245385090)/, command: "bzip2 -dc" },
  { name: "lz4", start: /^(04224d18|02214c18)/, command: "lz4 -dc" },
  { name: "lzip", start: /^4c5a495001/, command: "lzip -dc" },
  { name: "lzop", start: /^894c5a4f00/, command: "lzop -dc" },
  { name: "compress (.Z)", start: /^1f9d/, command: "gzip -dc" },
  { name: "zip", start: /^504b(0304|0506)/, command: "unzip -p" },
  { name: "7z", start: /^377abcaf271c/, command: "7z e -so" },
  { name: "rar", start: /^526172211a07/, command: "unrar p -inul" },
];

const SIGNATURE_BYTES = 10;

/** Decompresses the bytes of a file if they are gzip or zstd, refuses other compressed formats, and passes on the rest. */
export function decompressed(bytes: Cursor<Uint8Array>, file: Place): Cursor<Uint8Array> {
  // No signature holds an LF, and a short line from a live pipe should not be held back.
  const isEnough = (head: Uint8Array): boolean => head.length >= SIGNATURE_BYTES || head.includes(10);
  return byHead(bytes, isEnough, (head, whole) => {
    const hex = Array.from(head.subarray(0, SIGNATURE_BYTES), (byte) => byte.toString(16).padStart(2, "0")).join("");
    if (READABLE.test(hex)) return connect(whole, decompress());
    const format = UNREADABLE.find(({ start }) => start.test(hex));
    if (!format) return whole;
    const cause = `it is in the ${format.name} format, and decompress reads only gzip and zstd: ` +
      `write $\`${format.command} \${path}\`.lines()`;
    throw failure(`read ${file}`, cause, Deno.errors.InvalidData);
  });
}
