// Replaces the files that a destination has already.

import { copyTimes, disk, haveSameContent, inodeOf, isSameFile, parentOf, setIdBits } from "../../disk/mod.ts";
import { atAbruptEnd, codeOf, deliverSignals, tried } from "../../host/mod.ts";
import { beside } from "../../io/write/beside.ts";
import { renameOver, writeInto } from "../../io/write/replace.ts";
import { ignore } from "../../shell/mod.ts";
import type { TempPath } from "../../temp/scoped.ts";

/** A regular file of the source, and the regular file that it is to replace. */
interface Pair {
  from: string;
  to: string;
  status: Deno.FileInfo;
  old: Deno.FileInfo;
}

/** Reading and writing are for those whom both files allow it, and the rest is as in the source. */
function mergedMode({ status, old }: Pair): number | null {
  const { mode } = status;
  return mode === null ? null : mode & (old.mode! & 0o666 | 0o1111) | setIdBits(status, old);
}

/** Opens a file for writing, even a read-only one if it is the user's own. */
function openToOverwrite({ to, old }: Pair): Deno.FsFile {
  try {
    return disk().open(to, { write: true });
  } catch (error) {
    const mode = old.mode! & 0o7777;
    if (codeOf(error) !== "EACCES" || !tried(() => disk().chmod(to, mode | 0o200))) throw error;
    try {
      return disk().open(to, { write: true });
    } finally {
      disk().chmod(to, mode);
    }
  }
}

/** Replaces regular files, each of which keeps its owner and its hard links. */
export class Merger implements AsyncDisposable {
  /** The files with hard links, which wait until it is known which of them the source has too. */
  readonly postponed: Pair[] = [];
  readonly #keepsTimes: boolean;
  readonly #sourceInodes = new Set<string>();
  readonly #overwritten = new Set<string>();
  #stopListening?: () => void;
  /** The path of the last draft, which is vacant again. Giving one up costs more than copying a small file. */
  #spare?: { folder: string; draft: TempPath };

  constructor(keepsTimes: boolean) {
    this.#keepsTimes = keepsTimes;
  }

  /** Notes a file of the source, which must never be written to by another name. */
  protect(status: Deno.FileInfo): void {
    if ((status.nlink ?? 1) > 1) this.#sourceInodes.add(inodeOf(status));
  }

  /** Has `create` make something at a fresh path, and moves that onto `to`. */
  async swap(to: string, create: (path: string) => Promise<void>): Promise<void> {
    await this.#withDraft(to, async (draft) => {
      await create(draft);
      disk().rename(draft, to);
      return true;
    });
  }

  /** Replaces a file, or postpones that. */
  async replace(pair: Pair): Promise<void> {
    if ((pair.old.nlink ?? 1) > 1) return void this.postponed.push(pair);
    try {
      if (await this.#rename(pair, { needsOwner: true })) return;
    } catch (error) {
      // A folder that takes no new file may hold one that can be written.
      if (codeOf(error) !== "EACCES" || !tried(() => disk().open(pair.from).close())) throw error;
    }
    await this.#overwrite(pair);
  }

  /** Replaces a postponed file. It parts from its other names only if they must not get this content. */
  async replaceLinked(pair: Pair): Promise<void> {
    const { from, to, status, old } = pair;
    if (isSameFile(from, status, to, old)) return;
    const inode = inodeOf(old);
    const isTaken = this.#sourceInodes.has(inode) || this.#overwritten.has(inode);
    if (!isTaken) {
      this.#overwritten.add(inode);
      return await this.#overwrite(pair);
    }
    const isDone = isTaken && mergedMode(pair) === (disk().stat(to).mode! & 0o7777) &&
      haveSameContent(disk(), from, to);
    if (!isDone) await this.#renameAnyway(pair);
  }

  #rename(pair: Pair, options: { needsOwner: boolean }): Promise<boolean> {
    const { from, to, status, old } = pair;
    return this.#withDraft(to, async (draft) => {
      await disk().copyFile(from, draft, status, old);
      if (this.#keepsTimes) copyTimes(draft, status);
      return renameOver(draft, to, { ...old, mode: mergedMode(pair) }, options);
    });
  }

  /** Lends `use` a vacant, hidden path beside `to`. It tells whether it has moved away what it made there. */
  async #withDraft(to: string, use: (path: string) => Promise<boolean>): Promise<boolean> {
    this.#listen();
    const [folder, spare] = [parentOf(to), this.#spare];
    this.#spare = undefined;
    if (spare?.folder !== folder) spare?.draft[Symbol.dispose]();
    const draft = spare?.folder === folder ? spare.draft : beside(to, () => ({}));
    let isMoved = false;
    try {
      return isMoved = await use(draft.path);
    } finally {
      if (isMoved) this.#spare = { folder, draft };
      else draft[Symbol.dispose]();
    }
  }

  /** Replaces a file that must not be written to. */
  async #renameAnyway(pair: Pair): Promise<void> {
    if (!await this.#rename(pair, { needsOwner: false })) throw new Deno.errors.Busy("it is a mount point");
  }

  async #overwrite(pair: Pair): Promise<void> {
    const { from, to, status, old } = pair;
    const mode = mergedMode(pair);
    this.#listen();
    try {
      const file = openToOverwrite(pair);
      // The mode comes first, since the new content may be for fewer eyes. Only the file's owner can set it.
      if (mode !== null && mode !== (old.mode! & 0o7777)) tried(() => disk().chmod(to, mode & 0o777));
      writeInto(file, from);
    } catch (error) {
      // A program that is running cannot be written to.
      if (codeOf(error) === "ETXTBSY") return await this.#renameAnyway(pair);
      throw error;
    }
    if (mode !== null && mode & 0o7000) tried(() => disk().chmod(to, mode));
    if (this.#keepsTimes) copyTimes(to, status);
  }

  /** Makes a signal wait for the end of an overwriting, and keeps it from falling between two drafts. */
  #listen(): void {
    this.#stopListening ??= atAbruptEnd({ now: ignore });
  }

  /** Lets a signal that came meanwhile arrive. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#spare?.draft[Symbol.dispose]();
    if (this.#stopListening) await deliverSignals().then(this.#stopListening);
  }
}
