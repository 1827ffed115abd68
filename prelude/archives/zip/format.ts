// What reading and writing a zip file share.

import { builtin } from "../../../host/mod.ts";

/** The methods of compression that have a number in a zip file, and can be read. */
export const [STORED, DEFLATE, DEFLATE_64]: number[] = [0, 8, 9];
/** The bits of a Unix mode that give the kind of an entry, and their values. */
export const [TYPE_BITS, FILE_TYPE, FOLDER_TYPE, LINK_TYPE]: number[] = [0o170000, 0o100000, 0o40000, 0o120000];

/** The calls of node:zlib that are used here. */
interface Zlib {
  crc32(bytes: Uint8Array, before?: number): number;
  deflateRawSync(bytes: Uint8Array, options: { chunkSize: number }): Uint8Array;
}

/** Loads node:zlib. */
export function nodeZlib(): Zlib {
  return builtin<Zlib>("node:zlib");
}
