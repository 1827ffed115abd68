// The folder that `unpack` fills.

import { copyTimes, disk, onDisk, parentOf, peek, statusIfAny, trimEnd } from "../../disk/mod.ts";
import { atAbruptEnd, deliverSignals, tried } from "../../host/mod.ts";

/** Makes the folder if it is missing. Without a call of `keep` that leaves no trace, however the script ends. */
export class Destination implements AsyncDisposable {
  readonly path: string;
  readonly #isNew: boolean;
  readonly #disk = disk();
  readonly #release: () => void;
  /** What disposal does, once the hidden folder has gone. */
  #lastSteps: (() => void)[];
  #lockAgain: (() => void)[] = [];

  constructor(path: string) {
    this.path = path;
    const old = statusIfAny(path);
    if (old && !old.isDirectory) throw new Deno.errors.NotADirectory("the destination is not a directory");
    this.#isNew = !old;
    // Making a hidden folder in one that exists changes its time.
    this.#lastSteps = old
      ? [() => copyTimes(path, old)]
      : missingFolders(path).map((made) => () => disk().remove(made));
    this.#release = atAbruptEnd({ now: () => this.#finish() });
    try {
      if (old) this.#unlock(old);
      else disk().mkdir(path, { recursive: true });
    } catch (error) {
      this.#finish();
      this.#release();
      throw error;
    }
  }

  /** Says that the archive is in place. A new folder gets the mode and time of the archive's `./`, if it has that. */
  keep({ mode, mtime }: { mode?: number; mtime?: Date }): void {
    const setTime = (): void => mtime && disk().utime(this.path, mtime, mtime);
    const setMode = (): void => {
      if (mode !== undefined) disk().chmod(this.path, mode & 0o1777 | disk().stat(this.path).mode! & 0o2000);
    };
    this.#lastSteps = this.#isNew ? [setTime, setMode] : [];
  }

  /** An earlier archive may have made the folder read-only. */
  #unlock({ mode }: Deno.FileInfo): void {
    if (mode === null || mode & 0o200 || !tried(() => disk().chmod(this.path, mode & 0o7777 | 0o700))) return;
    this.#lockAgain = [() => disk().chmod(this.path, mode & 0o7777)];
  }

  #finish(): void {
    for (const step of [...this.#lastSteps.splice(0), ...this.#lockAgain.splice(0)]) {
      tried(() => onDisk(this.#disk, step));
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#finish();
    await deliverSignals();
    this.#release();
  }
}

/** A missing folder and those above it that can be seen to be missing too, innermost first. */
function missingFolders(path: string): string[] {
  const isVacant = (path: string): boolean => peek(path, () => !statusIfAny(path, { follow: false })) ?? false;
  const missing: string[] = [];
  for (path = trimEnd(path); isVacant(path); path = parentOf(path)) missing.push(path);
  return missing;
}
