// What the formats have in common: the entries that go into an archive or come out of one, and the limits on those.

import { asItIs, causeOf, explain, quote } from "../../host/mod.ts";
import type { Cursor, END } from "../../shell/mod.ts";

/** The most entries that an archive may have. */
export const MOST_ENTRIES = 5_000_000;
/** No system takes a longer path, or a longer target for a link. */
export const LONGEST_PATH = 4096;

/** What an archive says of one name. */
export interface Header {
  name: string;
  kind: "file" | "folder" | "link" | "hard link";
  /** The bytes in a file. */
  size: number;
  mode?: number;
  mtime?: Date;
  /** The text of a link, or the name in the archive that a hard link shares its file with. */
  target?: string;
}

/** An entry that is being read from an archive. */
export interface Entry extends Header {
  /** Why it cannot be unpacked, if it cannot. That is an error only if the entry is wanted. */
  obstacle?: string;
  /** Hands a file's bytes to `write`, which must not keep them. Throws if they are damaged. */
  copyTo(write: (chunk: Uint8Array) => void): Promise<void>;
}

/** An entry that is about to be written to an archive. */
export interface Member extends Header {
  uid?: number;
  gid?: number;
  /** Reads a file. Throws unless it has `size` bytes. */
  chunks(): Generator<Uint8Array, void>;
}

/** Why an entry with an unusable name cannot be unpacked. */
export const NOT_UTF8 = "its name or its link's target is not valid UTF-8, so Deno cannot write it";
/** Why a special file cannot be unpacked. */
export const SPECIAL_FILE = "it is a FIFO, socket or device, which is never made";

/** The error for an archive that breaks the rules of its format, or ours. */
export function unsound(cause: string): Error {
  return new Deno.errors.InvalidData(cause);
}

/** Says which entry an error is about, and keeps its class. */
export function atEntry(error: unknown, action: string, name: string): unknown {
  return explain(error, action, `at ${quote(name.length > 300 ? `${name.slice(0, 300)}…` : name)}: ${causeOf(error)}`);
}

/** The next bytes of an archive. What its source throws, such as a command's failure, reaches the script unchanged. */
export function nextChunk(chunks: Cursor<Uint8Array>): Promise<Uint8Array | typeof END> {
  return chunks.read().catch((error) => Promise.reject(asItIs(error)));
}

/** Throws if an archive has more entries, or more bytes in its files, than it may. */
export function checkLimits(entries: number, bytes: number, maxBytes: number): void {
  if (entries > MOST_ENTRIES) throw new RangeError("it has more than 5 million entries");
  if (bytes > maxBytes) throw new RangeError(`its files hold more than maxBytes (${maxBytes} bytes)`);
}

/** An archive that is being written. A failure shows in `readable`, and cancelling that stops the work. */
export interface Written {
  readable: ReadableStream<Uint8Array>;
  /** Resolves once the work has stopped, for whatever reason. */
  done: Promise<void>;
}
