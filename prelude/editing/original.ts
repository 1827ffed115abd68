import { identityOf, type Place } from "../../disk/mod.ts";
import { attempt, failure, joinBytes, NOTHING, tried } from "../../host/mod.ts";
import { FileReader } from "../../io/file_reader.ts";
import type { ReadSettings } from "../../io/text/decoder.ts";
import { encoderFor } from "../../io/text/encoders.ts";
import { LineReader } from "../../io/text/line_reader.ts";
import { type Cursor, sift } from "../../shell/mod.ts";

// Big5, GB18030 and Shift JIS have several byte sequences for some characters, and a byte that is read as U+FFFD is
// lost. So what an edit leaves alone is copied from the file's bytes, and not encoded again.

/** Whether encoding whatever is read with these settings gives the same bytes back. */
export function isReversible({ encoding = "utf-8", onInvalid }: ReadSettings): boolean {
  return encoding.startsWith("utf-") && onInvalid !== "replace";
}

/** Follows a reader through a file, and knows the bytes of its latest line. */
class Spelling {
  /** The bytes of the latest line. */
  bytes: Uint8Array = NOTHING;
  /** The same, and those of its ending. */
  withEnding: Uint8Array = NOTHING;
  readonly #reader: LineReader;
  #unread = NOTHING;
  #arrived: Uint8Array[] = [];
  /** For each place between the latest line's characters, its offset in `bytes`, or `null` if the line is usual. */
  #offsets?: number[] | null;

  constructor(reader: LineReader) {
    this.#reader = reader;
  }

  /** Reads the lines in a cursor's bytes. */
  over(chunks: Cursor<Uint8Array>): Cursor<string> {
    const noted = sift(chunks, (chunk) => (this.#arrived.push(chunk), chunk), { pure: true });
    return sift(this.#reader.over(noted), (line) => (this.#advance(), line), { pure: true });
  }

  /** Whether encoding the latest line gives its bytes. */
  isUsual(line: string): boolean {
    let usual = NOTHING;
    tried(() => usual = encoderFor(this.#reader.decoder.encoding)(line));
    return usual.length === this.bytes.length && usual.every((byte, i) => byte === this.bytes[i]);
  }

  /** Gives a stretch of the latest line: as bytes, or as text where that comes to the same or has no bytes of its own. */
  of(line: string, from: number, to: number): (string | Uint8Array)[] {
    if (from === 0 && to === line.length) return [this.bytes];
    if (this.#offsets === undefined) {
      this.#offsets = line.includes("\ufffd") || this.isUsual(line) ? null : this.#measure();
    }
    const offsets = this.#offsets;
    if (!offsets) return [line.slice(from, to)];
    // Some byte sequences stand for a letter and its accent, and a match may part the two.
    let [start, end] = [from, to];
    while (offsets[start] === undefined) start++;
    while (offsets[end] === undefined) end--;
    if (start > end) return [line.slice(from, to)];
    return [line.slice(from, start), this.bytes.subarray(offsets[start], offsets[end]), line.slice(end, to)];
  }

  #measure(): number[] {
    const decoder = new TextDecoder(this.#reader.decoder.encoding, { ignoreBOM: true });
    const offsets = [0];
    for (let at = 0, length = 0; at < this.bytes.length;) {
      const added = decoder.decode(this.bytes.subarray(at, ++at), { stream: true }).length;
      if (added > 0) offsets[length += added] = at;
    }
    return offsets;
  }

  #advance(): void {
    const { decoder: { encoding, mark }, splitter: { count, ending } } = this.#reader;
    if (this.#arrived.length > 0) this.#unread = joinBytes([this.#unread, ...this.#arrived.splice(0)]);
    const unread = count === 1 && mark ? this.#unread.subarray(mark.bytes.length) : this.#unread;
    const end = ending === "" ? unread.length : endOf(unread, ending.charCodeAt(ending.length - 1), encoding);
    this.withEnding = unread.subarray(0, end);
    this.bytes = unread.subarray(0, end - ending.length * (encoding.startsWith("utf-16") ? 2 : 1));
    this.#unread = unread.subarray(end);
    this.#offsets = undefined;
  }
}

/** The offset after the first CR or LF. Only in UTF-16 can their bytes be part of another character. */
function endOf(bytes: Uint8Array, code: number, encoding: string): number {
  if (!encoding.startsWith("utf-16")) return bytes.indexOf(code) + 1;
  const low = encoding === "utf-16le" ? 0 : 1;
  let at = 0;
  while (at < bytes.length && (bytes[at + low] !== code || bytes[at + 1 - low] !== 0)) at += 2;
  return at + 2;
}

/** As git does, a file with a NUL this early is taken for binary. */
const BINARY_PROBE_BYTES = 8000;

/** A file to edit. */
export interface Target {
  /** The path as the user gave it. */
  given: Place;
  /** What messages call it. */
  name: string;
  /** Its absolute path, which no later `cd` affects. */
  place: Place;
  settings: ReadSettings;
}

/** The lines of a file, and the reader that knows their encoding and endings. */
export interface Reading {
  lines: Cursor<string>;
  reader: LineReader;
  /** Present if encoding a line again might not give its bytes back. */
  spelling: Spelling | undefined;
}

/** A file that is being edited, as it was when the edit began. */
export class Original {
  /** What errors say was being done. */
  readonly action: string;
  readonly target: Target;
  /** The last two bytes. */
  readonly tail: Uint8Array;
  readonly #version: string;
  readonly #settings: ReadSettings;

  constructor(target: Target) {
    const { name, place: { path }, settings } = this.target = target;
    this.action = `edit ${name}`;
    const info = attempt(this.action, () => Deno.statSync(path));
    if (info.isDirectory) throw failure(this.action, "it is a directory", Deno.errors.IsADirectory);
    if (!info.isFile) throw failure(this.action, "it is not a regular file");
    this.#version = attempt(this.action, () => versionOf(path, info));
    using file = attempt(this.action, () => Deno.openSync(path));
    const bytesAt = (position: number, length: number): Uint8Array => {
      const bytes = new Uint8Array(length);
      file.seekSync(position, Deno.SeekMode.Start);
      return bytes.subarray(0, attempt(this.action, () => file.readSync(bytes)) ?? 0);
    };
    this.tail = bytesAt(Math.max(0, info.size - 2), 2);
    // That an image is not UTF-8 is no news.
    this.#settings = bytesAt(0, BINARY_PROBE_BYTES).includes(0) ? silenced(settings) : settings;
  }

  /** Reads the file from its start. Only the first reading should warn of invalid bytes. */
  read({ warn }: { warn: boolean }): Reading {
    const { name, place, settings } = this.target;
    const { bytes, origin } = new FileReader(place);
    const reader = new LineReader(warn ? this.#settings : silenced(this.#settings), { ...origin, name });
    const spelling = isReversible(settings) ? undefined : new Spelling(reader);
    return { lines: spelling?.over(bytes) ?? reader.over(bytes), reader, spelling };
  }

  /** Throws if something else has written the file since, because replacing it would lose that. */
  checkUntouched(): void {
    const { path } = this.target.place;
    if (attempt(this.action, () => versionOf(path, Deno.statSync(path))) === this.#version) return;
    throw failure(this.action, "something else changed it during the edit, so it is left as that made it");
  }
}

function versionOf(path: string, info: Deno.FileInfo): string {
  return `${info.size} ${info.mtime?.getTime()} ${identityOf(path, info)}`;
}

function silenced(settings: ReadSettings): ReadSettings {
  return settings.onInvalid === "warn" ? { ...settings, onInvalid: "keep" } : settings;
}
