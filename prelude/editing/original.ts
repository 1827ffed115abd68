import { disk, identityOf, type Place, statusIfAny, statusOfOpen } from "../../disk/mod.ts";
import { attempt, explain, failure, NOTHING } from "../../host/mod.ts";
import { FileReader } from "../../io/read/file_reader.ts";
import { bytesAt } from "../../io/text/bytes_at.ts";
import { type Encoder, encoderFor } from "../../io/text/encoders.ts";
import { BINARY_PROBE_BYTES, isBinary, markOf } from "../../io/text/encodings.ts";
import { LineReader } from "../../io/text/line_reader.ts";
import type { ReadSettings } from "../../io/text/options.ts";
import { arrayCursor, type Cursor } from "../../shell/mod.ts";
import { isReversible, LineBytes } from "./line_bytes.ts";

/** A file to edit. */
export interface Target {
  /** The path as the user gave it. */
  given: Place;
  /** What messages call it. */
  name: string;
  /** Its absolute path, which no later `cd` affects. */
  place: Place;
  settings: ReadSettings;
  /** Whether a binary file is left alone. If the script did not say, it is edited with a warning. */
  skipBinary: boolean | undefined;
}

/** The lines of a file, and the reader that knows their encoding and endings. */
export interface Reading {
  lines: Cursor<string>;
  reader: LineReader;
  /** Present if encoding a line again might not give its bytes back. */
  lineBytes: LineBytes | undefined;
}

/** A file that is being edited, as it was when the edit began. */
export class Original implements Disposable {
  /** What errors say was being done. */
  readonly action: string;
  readonly target: Target;
  /** Its status, unless it is missing and the edit is to make it. */
  readonly status?: Deno.FileInfo;
  /** The last two bytes. */
  readonly tail: Uint8Array = NOTHING;
  readonly isBinary: boolean = false;
  readonly #encode: Encoder;
  readonly #version?: string;
  /** It stays open, so that the system cannot give its inode number to a later file, which would then pass for it. */
  readonly #file?: Deno.FsFile;

  /** `encode` is for the encoding in the target's settings. With `create`, a missing file counts as an empty one. */
  constructor(target: Target, encode: Encoder, { create }: { create: boolean }) {
    const { name, place: { path }, settings } = this.target = target;
    this.action = `edit ${name}`;
    this.#encode = encode;
    try {
      // Opening a FIFO would wait for its writer, so the kind of file is checked first.
      const kind = create ? statusIfAny(path) : disk().stat(path);
      if (!kind) return;
      if (kind.isDirectory) throw failure(this.action, "it is a directory", Deno.errors.IsADirectory);
      if (!kind.isFile) throw failure(this.action, "it is not a regular file");
      const file = this.#file = disk().open(path);
      const { size } = this.status = statusOfOpen(file, path);
      this.#version = versionOf(path, this.status);
      const head = bytesAt(file, 0, Math.min(size, BINARY_PROBE_BYTES));
      const mark = markOf(head);
      if (mark) this.#encode = encoderFor(mark.encoding);
      this.isBinary = isBinary(head, settings);
      this.tail = bytesAt(file, Math.max(0, size - 2), 2);
    } catch (error) {
      this[Symbol.dispose]();
      throw explain(error, this.action);
    }
  }

  /** Encodes text as the file is encoded. */
  encode(text: string): Uint8Array {
    return attempt(this.action, () => this.#encode(text));
  }

  /** Reads the file from its start. Only the first reading should warn of invalid bytes. */
  read({ warn }: { warn: boolean }): Reading {
    const { name, place, settings } = this.target;
    const { bytes, origin } = new FileReader(place);
    // That an image is not UTF-8 is no news.
    const reader = new LineReader(warn && !this.isBinary ? settings : silenced(settings), { ...origin, name });
    const lineBytes = isReversible(settings) ? undefined : new LineBytes(reader, this.#encode);
    return { lines: (lineBytes ?? reader).over(this.status ? bytes : arrayCursor([])), reader, lineBytes };
  }

  /** Throws if something else has written the file since, because replacing it would lose that. */
  checkUntouched(): void {
    const { path } = this.target.place;
    if (attempt(this.action, () => versionOf(path, disk().stat(path))) === this.#version) return;
    throw failure(this.action, "something else changed it during the edit, so it is left as that made it");
  }

  /** Closes the file. */
  [Symbol.dispose](): void {
    this.#file?.[Symbol.dispose]();
  }
}

function versionOf(path: string, info: Deno.FileInfo): string {
  return `${info.size} ${info.mtime?.getTime()} ${identityOf(path, info)}`;
}

function silenced(settings: ReadSettings): ReadSettings {
  return settings.onInvalid === "warn" ? { ...settings, onInvalid: "keep" } : settings;
}
