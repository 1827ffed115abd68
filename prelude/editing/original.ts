import { identityOf, type Place } from "../../disk/mod.ts";
import { attempt, failure } from "../../host/mod.ts";
import { FileReader } from "../../io/file_reader.ts";
import { LineReader } from "../../io/text/line_reader.ts";
import type { ReadSettings } from "../../io/text/options.ts";
import type { Cursor } from "../../shell/mod.ts";
import { isReversible, LineBytes } from "./line_bytes.ts";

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
  lineBytes: LineBytes | undefined;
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
    const lineBytes = isReversible(settings) ? undefined : new LineBytes(reader);
    return { lines: lineBytes?.over(bytes) ?? reader.over(bytes), reader, lineBytes };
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
