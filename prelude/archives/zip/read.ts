// Reads a zip file, with zip.js.

import {
  type Entry as ZipEntry,
  type FileEntry,
  isZipFile,
  ZipReader,
  type ZipReaderGetEntriesOptions,
} from "@zip.js/zip.js/lib/zip-core-native.js";
import { concat } from "@std/bytes/concat";
import { disk } from "../../../disk/mod.ts";
import { ifPossible } from "../../../host/mod.ts";
import { sliceIsOver, turn } from "../../../shell/mod.ts";
import { checkLimits, type Entry, LONGEST_PATH, MOST_ENTRIES, NOT_UTF8, SPECIAL_FILE, unsound } from "../entry.ts";
import { ContentReader } from "./content.ts";
import { ENCRYPTED, rethrow } from "./errors.ts";
import { DEFLATE, DEFLATE_64, FILE_TYPE, FOLDER_TYPE, LINK_TYPE, STORED, TYPE_BITS } from "./format.ts";
import { OpenFileReader } from "./open_file_reader.ts";

const METHODS: Record<number, string> = { 12: "bzip2", 14: "LZMA", 93: "zstd", 95: "xz", 98: "PPMd" };
/** The systems whose zip programs put a mode in an entry's attributes: Unix and macOS. */
const UNIX_HOSTS = [3, 19];
/** The most that deflate shrinks anything, and the least that an entry takes in the list. */
const [BEST_RATIO, LEAST_ENTRY_BYTES] = [1032, 46];
/** Names are checked later, by the same rules as those in a tar archive. */
const OPTIONS = {
  useWebWorkers: false,
  filenameValidation: "tolerant",
} as const;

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

async function entryOf(entry: ZipEntry, content: ContentReader): Promise<Entry> {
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
    copyTo: (write) => content.copy(entry as FileEntry, write).catch(rethrow),
  };
  if (result.kind !== "link" || result.obstacle) return result;
  const parts: Uint8Array[] = [];
  await result.copyTo((chunk) => parts.push(chunk.slice()));
  const target = strictText(concat(parts));
  return { ...result, target, obstacle: target === undefined ? NOT_UTF8 : undefined };
}

async function eachEntry(
  reader: OpenFileReader,
  visit: (entry: ZipEntry) => unknown,
  options?: ZipReaderGetEntriesOptions,
): Promise<void> {
  const entries = new ZipReader(reader, OPTIONS).getEntriesGenerator(options);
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
  // Listing the entries takes long, so it is done ahead only for a file that could be past a limit.
  if (reader.size * BEST_RATIO > maxBytes || reader.size > MOST_ENTRIES * LEAST_ENTRY_BYTES) {
    let [entries, bytes] = [0, 0];
    const onprogress = (_done: number, total: number): void => void (entries = total);
    await eachEntry(reader, (entry) => checkLimits(entries, bytes += entry.uncompressedSize, maxBytes), { onprogress });
  }
  const content = new ContentReader(reader);
  await eachEntry(reader, async (entry) => visit(await entryOf(entry, content)));
}
