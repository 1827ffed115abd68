import { attempt, failure } from "../../host/errors.ts";
import type { Place } from "../../host/place.ts";
import { FileReader } from "../../io/file_reader.ts";
import { LineReader } from "../../io/text/line_reader.ts";
import type { ReadSettings } from "../../io/text/options.ts";
import type { Cursor } from "../../shell/cursor.ts";

/** As git does, a file with a NUL this early is taken for binary. */
const BINARY_PROBE_BYTES = 8000;

/** A file to edit: what messages call it, its absolute path, and how to read it. */
export interface Target {
  name: string;
  place: Place;
  settings: ReadSettings;
}

/** The lines of a file, and the reader that knows their encoding and endings. */
export interface Reading {
  lines: Cursor<string>;
  reader: LineReader;
}

/** A file that is being edited, as it was when the edit began. */
export class Original {
  /** What errors say was being done. */
  readonly action: string;
  /** Where the file is, whatever becomes of the working directory. */
  readonly path: string;
  /** The last two bytes. */
  readonly tail: Uint8Array;
  readonly #place: Place;
  readonly #name: string;
  readonly #info: Deno.FileInfo;
  readonly #settings: ReadSettings;

  constructor({ name, place, settings }: Target) {
    const { path } = this.#place = place;
    this.#name = name;
    this.action = `edit ${this.#name}`;
    this.path = path;
    this.#info = attempt(this.action, () => Deno.statSync(path));
    if (this.#info.isDirectory) throw failure(this.action, "it is a directory", Deno.errors.IsADirectory);
    if (!this.#info.isFile) throw failure(this.action, "it is not a regular file");
    using file = attempt(this.action, () => Deno.openSync(path));
    const bytesAt = (position: number, length: number): Uint8Array => {
      const bytes = new Uint8Array(length);
      file.seekSync(position, Deno.SeekMode.Start);
      return bytes.subarray(0, attempt(this.action, () => file.readSync(bytes)) ?? 0);
    };
    this.tail = bytesAt(Math.max(0, this.#info.size - 2), 2);
    // That an image is not UTF-8 is no news.
    this.#settings = bytesAt(0, BINARY_PROBE_BYTES).includes(0) ? silenced(settings) : settings;
  }

  /** Reads the file from its start. Only the first reading should warn of invalid bytes. */
  read({ warn }: { warn: boolean }): Reading {
    const { bytes, origin } = new FileReader(this.#place);
    const reader = new LineReader(warn ? this.#settings : silenced(this.#settings), { ...origin, name: this.#name });
    return { lines: reader.over(bytes), reader };
  }

  /** Throws if something else has written the file since, because replacing it would lose that. */
  checkUntouched(): void {
    const [before, now] = [this.#info, attempt(this.action, () => Deno.statSync(this.path))];
    if (now.ino === before.ino && now.size === before.size && now.mtime?.getTime() === before.mtime?.getTime()) return;
    throw failure(this.action, "something else changed it during the edit, so it is left as that made it");
  }
}

function silenced(settings: ReadSettings): ReadSettings {
  return settings.onInvalid === "warn" ? { ...settings, onInvalid: "keep" } : settings;
}
