// Reads a tar archive, with modern-tar. The library is given one entry at a time, so that each header can be looked at
// first, and so that a file's bytes go to the disk without passing through a stream of their own.

import { createTarDecoder, type ParsedTarEntry, type TarHeader } from "modern-tar";
import { NOTHING, quote } from "../../../host/mod.ts";
import { borrowFrom } from "../../../io/shortcuts.ts";
import { type Cursor, END, ignore, sliceIsOver, turn } from "../../../shell/mod.ts";
import { type Entry, nextChunk, NOT_UTF8, SPECIAL_FILE, unsound } from "../entry.ts";
import { BLOCK_BYTES, damagedHeader, HeaderBlocks, padded } from "./header_blocks.ts";

const KINDS: Record<string, Entry["kind"]> = { directory: "folder", symlink: "link", link: "hard link" };
/** The types of files, links and folders. A NUL and a 7 are old ways to mark a file. */
const USUAL_TYPES = "\u000001257";
const SPECIAL_TYPES = "346";
const [SPARSE_TYPE, LABEL_TYPE] = ["S", "V"];
/** Tar fills its last record with zeros. Far more than that is only there to waste time. */
const MOST_PADDING = 64 << 20;

function cutShort(): Error {
  return unsound("it is cut short: its tar data ends unexpectedly");
}

/** Takes given numbers of bytes from chunks. */
class Input {
  readonly #chunks: Cursor<Uint8Array>;
  #rest = NOTHING;

  constructor(chunks: Cursor<Uint8Array>) {
    this.#chunks = chunks;
    borrowFrom(chunks);
  }

  /** Up to `most` bytes, which last until the next call. There are none only at the end. */
  async some(most: number): Promise<Uint8Array> {
    while (this.#rest.length === 0) {
      if (sliceIsOver()) await turn();
      const chunk = await nextChunk(this.#chunks);
      if (chunk === END) return NOTHING;
      this.#rest = chunk;
    }
    const part = this.#rest.subarray(0, most);
    this.#rest = this.#rest.subarray(part.length);
    return part;
  }

  /** Hands over the next `length` bytes, in parts. */
  async pass(length: number, each: (part: Uint8Array, at: number) => unknown): Promise<void> {
    for (let at = 0; at < length;) {
      const part = await this.some(length - at);
      if (part.length === 0) throw cutShort();
      await each(part, at);
      at += part.length;
    }
  }

  /** A copy of the next bytes. */
  readonly take = async (length: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(length);
    await this.pass(length, (part, at) => bytes.set(part, at));
    return bytes;
  };
}

function obstacleIn({ name, linkname = "", pax }: TarHeader, blocks: HeaderBlocks): string | undefined {
  const { type } = blocks;
  if (type === SPARSE_TYPE || (pax && Object.keys(pax).some((key) => key.startsWith("GNU.sparse.")))) {
    return "it is a sparse file, which is not supported: make the archive without --sparse, or unpack it with tar";
  }
  if (SPECIAL_TYPES.includes(type)) return SPECIAL_FILE;
  if (!USUAL_TYPES.includes(type)) return `its type (${quote(type)}) is not supported`;
  if (blocks.hasReplacementIn(name) || blocks.hasReplacementIn(linkname)) return NOT_UTF8;
  if (blocks.hasMarkMissingFrom(name + linkname)) return "its name or its link's target starts with a byte order mark";
}

/** Reads what follows the first empty block, so that a checksum at the very end is checked too. */
async function checkEnd(input: Input): Promise<void> {
  let total = 0;
  for (let part; (part = await input.some(Infinity)).length > 0;) {
    if (part.some((byte) => byte !== 0)) throw unsound("it is damaged: other data follows the end of its tar data");
    if ((total += part.length) > MOST_PADDING) {
      throw unsound("more than 64 MiB of zeros follow the end of its tar data");
    }
  }
  if (total < BLOCK_BYTES) throw cutShort();
}

/** Hands each entry to `visit`, and throws unless the archive is whole. */
export async function readTar(chunks: Cursor<Uint8Array>, visit: (entry: Entry) => Promise<void>): Promise<void> {
  const input = new Input(chunks);
  const decoder = createTarDecoder({ strict: true });
  const [writer, reader] = [decoder.writable.getWriter(), decoder.readable.getReader()];

  // By the time that the library has taken the blocks, it has given their entry, or else it is out of step with us.
  const decode = async (blocks: HeaderBlocks): Promise<ParsedTarEntry> => {
    const read = await Promise.race([reader.read(), writer.write(blocks.bytes)]).catch(ignore);
    if (!read?.value) throw damagedHeader();
    return read.value;
  };

  for (let blocks; !(blocks = await HeaderBlocks.read(input.take)).isEnd;) {
    const { header, body } = await decode(blocks);
    const { name, type, size, mode, mtime, linkname: target } = header;
    if (size > 0) await body.cancel();
    let isRead = size === 0;
    const copyTo = async (write: (chunk: Uint8Array) => void): Promise<void> => {
      if (isRead) return;
      isRead = true;
      await input.pass(padded(size), (part, at) => {
        if (at < size) write(part.subarray(0, size - at));
        return writer.write(part);
      });
    };
    const [kind, obstacle] = [KINDS[type!] ?? "file", obstacleIn(header, blocks)] as const;
    if (blocks.type !== LABEL_TYPE) await visit({ name, kind, size, mode, mtime, target, obstacle, copyTo });
    if (!isRead) await copyTo(ignore);
  }
  await checkEnd(input);
}
