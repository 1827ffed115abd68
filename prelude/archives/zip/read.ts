// Reads a zip file, with zip.js.

import {
  type Entry as ZipEntry,
  ERR_ENCRYPTED_CENTRAL_DIRECTORY,
  ERR_EOCDR_NOT_FOUND,
  ERR_INVALID_CRC32,
  ERR_INVALID_UNCOMPRESSED_SIZE,
  ERR_SPLIT_ZIP_FILE,
  type FileEntry,
  isZipFile,
  Reader,
  ZipReader,
} from "@zip.js/zip.js/lib/zip-core-native.js";
import { disk } from "../../../disk/mod.ts";
import { causeOf, codeOf, DryRunStopped, ifPossible } from "../../../host/mod.ts";
import { sliceIsOver, turn } from "../../../shell/mod.ts";
import { checkLimits, type Entry, LONGEST_PATH, MOST_ENTRIES, NOT_UTF8, SPECIAL_FILE, unsound } from "../entry.ts";
import {
  DEFLATE,
  DEFLATE_64,
  FILE_TYPE,
  FOLDER_TYPE,
  LINK_TYPE,
  nodeZlib,
  SMALL_FILE_BYTES,
  STORED,
  TYPE_BITS,
} from "./format.ts";
import { concat } from "@std/bytes/concat";

const ENCRYPTED = "it is encrypted, which is not supported";
const METHODS: Record<number, string> = { 12: "bzip2", 14: "LZMA", 93: "zstd", 95: "xz", 98: "PPMd" };
/** The systems whose zip programs put a mode in an entry's attributes: Unix and macOS. */
const UNIX_HOSTS = [3, 19];
/** The most that deflate shrinks anything, and the least that an entry takes in the list. */
const [BEST_RATIO, LEAST_ENTRY_BYTES] = [1032, 46];
/** What the library's errors mean, where that is not just damage. */
const CAUSES: Record<string, string> = {
  [ERR_EOCDR_NOT_FOUND]: "it is cut short: the list of entries at the end of a zip file is missing",
  [ERR_ENCRYPTED_CENTRAL_DIRECTORY]: ENCRYPTED,
  [ERR_SPLIT_ZIP_FILE]: "it is one part of a split zip file: join the parts with zip -s 0",
  [ERR_INVALID_CRC32]: "it is damaged: its content does not match its checksum",
};
/** Names are checked later, by the same rules as those in a tar archive. */
const OPTIONS = {
  useWebWorkers: false,
  checkCrc32: true,
  filenameValidation: "tolerant",
} as const;

const STOP = AbortSignal.abort();

/** Restates what the library or zlib throws. The disk's errors stay as they are. */
function restated(error: unknown): unknown {
  const isTheDisks = error instanceof DryRunStopped || /^E[A-Z]+$/.test(codeOf(error) ?? "");
  if (!(error instanceof Error) || isTheDisks) return error;
  return unsound(CAUSES[error.message] ?? `it is damaged: ${causeOf(error)}`);
}

function rethrow(error: unknown): never {
  throw restated(error);
}

/** Lets the library read any part of an open file. */
class OpenFileReader extends Reader<Deno.FsFile> {
  readonly #file: Deno.FsFile;

  constructor(file: Deno.FsFile) {
    super(file);
    this.#file = file;
    this.size = file.seekSync(0, Deno.SeekMode.End);
  }

  bytesAt(position: number, length: number): Uint8Array {
    // A damaged archive can ask for any length.
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - position)));
    if (bytes.length > 0) this.#file.seekSync(position, Deno.SeekMode.Start);
    let filled = 0;
    for (let read; filled < bytes.length && (read = this.#file.readSync(bytes.subarray(filled)));) filled += read;
    return bytes.subarray(0, filled);
  }

  override async readUint8Array(position: number, length: number): Promise<Uint8Array> {
    if (sliceIsOver()) await turn();
    return this.bytesAt(position, length);
  }
}

/**
 * Has the library check an entry's own header, which says where the content starts, and stop before it reads that.
 * Its option `checkOverlappingEntryOnly` does the same, but then keeps over 10 kB for every entry.
 */
async function startOfContent(entry: FileEntry): Promise<number | undefined> {
  await entry.getData(undefined as never, { signal: STOP }).catch((error) => {
    if (error !== STOP.reason) rethrow(error);
  });
  return entry.localDirectory?.dataOffset;
}

/** Inflates an entry in one call, and checks it. */
function smallContent(entry: FileEntry, stored: Uint8Array): Uint8Array {
  const { compressedSize, uncompressedSize: size, compressionMethod } = entry;
  const limits = { maxOutputLength: size + 1, chunkSize: size + 64 };
  const isPlain = compressionMethod === STORED || compressedSize === 0;
  const content = isPlain ? stored : nodeZlib().inflateRawSync(stored, limits);
  if (content.length !== size) throw new Error(ERR_INVALID_UNCOMPRESSED_SIZE);
  if (nodeZlib().crc32(content) !== entry.crc32) throw new Error(ERR_INVALID_CRC32);
  return content;
}

async function copyContent(
  entry: FileEntry,
  reader: OpenFileReader,
  write: (chunk: Uint8Array) => void,
): Promise<void> {
  const isSmall = Math.max(entry.compressedSize, entry.uncompressedSize) <= SMALL_FILE_BYTES;
  const start = isSmall && entry.compressionMethod !== DEFLATE_64 ? await startOfContent(entry) : undefined;
  if (start !== undefined) {
    const stored = reader.bytesAt(start, entry.compressedSize);
    return write(await Promise.try(smallContent, entry, stored).catch(rethrow));
  }
  let left = entry.uncompressedSize;
  const counted = (chunk: Uint8Array): void => {
    if ((left -= chunk.length) < 0) throw new Error(ERR_INVALID_UNCOMPRESSED_SIZE);
    write(chunk);
  };
  await entry.getData(new WritableStream({ write: counted })).catch(rethrow);
}

/** The text of some bytes, if they are UTF-8. */
function strictText(bytes: Uint8Array): string | undefined {
  return ifPossible(() => new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes));
}

function obstacleIn(entry: ZipEntry, type: number): string | undefined {
  const { encrypted, compressionMethod: method, filename, filenameUTF8, rawFilename } = entry;
  if (encrypted) return ENCRYPTED;
  if (![0, FILE_TYPE, FOLDER_TYPE, LINK_TYPE].includes(type) && entry.uncompressedSize === 0) return SPECIAL_FILE;
  if (![STORED, DEFLATE, DEFLATE_64].includes(method) && !entry.directory) {
    return `it is compressed with ${METHODS[method] ?? `method ${method}`}, and only deflate is supported`;
  }
  if (type === LINK_TYPE && entry.uncompressedSize > LONGEST_PATH) return "its target is too long";
  if (filenameUTF8 && filename.includes("\ufffd") && strictText(rawFilename) === undefined) return NOT_UTF8;
}

async function entryOf(entry: ZipEntry, reader: OpenFileReader): Promise<Entry> {
  const attributes = entry.externalFileAttributes >>> 16;
  const type = attributes & TYPE_BITS;
  const hasMode = (type !== 0 || UNIX_HOSTS.includes(entry.versionMadeBy >> 8)) && (attributes & 0o777) !== 0;
  // A backslash is part of a name only if that has come from a Unix file system.
  const isFromUnix = type !== 0 && UNIX_HOSTS.includes(entry.versionMadeBy >> 8);
  const name = isFromUnix ? entry.filename : entry.filename.replaceAll("\\", "/");
  const result: Entry = {
    name,
    kind: entry.directory || name.endsWith("/") ? "folder" : type === LINK_TYPE ? "link" : "file",
    size: entry.uncompressedSize,
    mode: hasMode ? attributes : undefined,
    mtime: entry.lastModDate,
    obstacle: obstacleIn(entry, type),
    copyTo: (write) => copyContent(entry as FileEntry, reader, write),
  };
  if (result.kind !== "link" || result.obstacle) return result;
  const parts: Uint8Array[] = [];
  await result.copyTo((chunk) => parts.push(chunk));
  const target = strictText(concat(parts));
  return { ...result, target, obstacle: target === undefined ? NOT_UTF8 : undefined };
}

async function eachEntry(reader: OpenFileReader, visit: (entry: ZipEntry) => unknown): Promise<void> {
  const entries = new ZipReader(reader, OPTIONS).getEntriesGenerator();
  let unclaimed = reader.size;
  for (let next; !(next = await entries.next().catch(rethrow)).done;) {
    // Entries that share their bytes are how a small file unpacks to terabytes.
    if ((unclaimed -= next.value.compressedSize) < 0) {
      throw unsound("it is damaged: its entries are larger than itself");
    }
    await visit(next.value);
    if (sliceIsOver()) await turn();
  }
}

/** Whether a file that does not start like a zip file ends like one, as a program with an archive appended does. */
export async function endsLikeZip(path: string): Promise<boolean> {
  using file = disk().open(path);
  return await isZipFile(new OpenFileReader(file));
}

/** Hands each entry of a zip file to `visit`. */
export async function readZip(path: string, maxBytes: number, visit: (entry: Entry) => Promise<void>): Promise<void> {
  using file = disk().open(path);
  const reader = new OpenFileReader(file);
  // Listing the entries is a fifth of the work, so it is done ahead only for a file that could be past a limit.
  if (reader.size * BEST_RATIO > maxBytes || reader.size > MOST_ENTRIES * LEAST_ENTRY_BYTES) {
    let [entries, bytes] = [0, 0];
    await eachEntry(reader, ({ uncompressedSize }) => checkLimits(++entries, bytes += uncompressedSize, maxBytes));
  }
  await eachEntry(reader, async (entry) => visit(await entryOf(entry, reader)));
}
