// Shows how each write changes its file in the picture, and keeps a thousand of them from burying all else.

import { ifPresent, NOTHING } from "../../host/mod.ts";
import type { DiskReader } from "../disk.ts";
import { readWhole } from "../file_bytes.ts";
import type { Action } from "./action.ts";
import { describeChange, MOST_COMPARED, type Sample } from "./describe_change.ts";
import { shownPath } from "./words.ts";

/** After this many, a diff is cut down to its counts. */
const MOST_DIFFS = 20;

/** What a regular file holds. */
type Snapshot = Sample | "missing" | "unknown";

/** A file that is being written. */
export interface Watch extends Disposable {
  /** The action's line with what has changed since the watch began. `cutAt` is where its source was stopped. */
  after(line: string, cutAt?: number): string;
}

/** The diffs of one dry run. */
export class Diffs {
  readonly #disk: DiskReader;
  /** What each file was last shown to hold, so that writes which overlap in time show each change once. */
  readonly #watched = new Map<string, { shown: Snapshot; watchers: number }>();
  #count = 0;

  constructor(disk: DiskReader) {
    this.#disk = disk;
  }

  /** Notes what a file holds before an action writes it. */
  watch({ target: place, writes, isFresh }: Action, verbose: boolean): Watch {
    const [{ path }, adds] = [place, writes === "append"];
    const [name, key] = [shownPath(place), `${adds} ${path}`];
    const isBrief = (): boolean => !verbose && this.#count >= MOST_DIFFS;
    // Reading all of a growing log for each line that is added would take quadratic time.
    const look = (): Snapshot => this.#snapshot(path, adds && isBrief() ? Infinity : 0);
    const file = this.#watched.get(key) ?? { shown: isFresh ? "missing" : look(), watchers: 0 };
    this.#watched.set(key, file);
    file.watchers++;
    return {
      after: (line, cutAt) => {
        const { shown: old } = file;
        if (old === "unknown") return line;
        const start = adds && old !== "missing" ? old.size : 0;
        const written = cutAt === undefined ? this.#snapshot(path, start) : { size: cutAt - start, unfinished: true };
        if (file.watchers > 1) file.shown = look();
        if (typeof written === "string") return line;
        const { lines, counts } = describeChange(name, old, {
          ...written,
          size: written.size - (cutAt === undefined ? start : 0),
        }, adds);
        if (!isBrief()) {
          const more = counts && ++this.#count === MOST_DIFFS && !verbose
            ? ["# From here on, only counts are shown"]
            : [];
          return [line, ...lines, ...more].join("\n");
        }
        return `${line} ${counts ? `# ${counts}` : lines.join(" ")}`;
      },
      [Symbol.dispose]: () => void (--file.watchers === 0 && this.#watched.delete(key)),
    };
  }

  /** The size of a regular file, and its bytes from a position on unless those are too many. Nothing else is opened. */
  #snapshot(path: string, from: number): Snapshot {
    try {
      if (!this.#disk.may("read", path)) return "unknown";
      const status = ifPresent(() => this.#disk.stat(path));
      if (!status) return "missing";
      if (!status.isFile) return "unknown";
      const { size } = status;
      return size - from > MOST_COMPARED
        ? { size }
        : { size, bytes: from >= size ? NOTHING : readWhole(this.#disk, path, from) };
    } catch {
      return "unknown";
    }
  }
}
