// What reading and writing a zip file share.

import { builtin } from "../../../host/mod.ts";

/** The methods of compression that have a number in a zip file, and can be read. */
export const [STORED, DEFLATE, DEFLATE_64]: number[] = [0, 8, 9];
/** The bits of a Unix mode that give the kind of an entry, and their values. */
export const [TYPE_BITS, FILE_TYPE, FOLDER_TYPE, LINK_TYPE]: number[] = [0o170000, 0o100000, 0o40000, 0o120000];

/**
 * A file of up to this size is deflated or inflated in one call. For each entry zip.js builds a chain of streams, which
 * takes several times as long as a small file's content does.
 */
export const SMALL_FILE_BYTES = 1 << 20;

/** The calls of node:zlib that serve for small files. */
interface Zlib {
  crc32(bytes: Uint8Array): number;
  deflateRawSync(bytes: Uint8Array): Uint8Array;
  inflateRawSync(bytes: Uint8Array, options: { maxOutputLength: number; chunkSize: number }): Uint8Array;
}

/** Loads node:zlib. */
export function nodeZlib(): Zlib {
  return builtin<Zlib>("node:zlib");
}
