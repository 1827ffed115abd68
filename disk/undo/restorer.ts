// Takes one step back. It destroys only what the transaction wrote: anything else is set aside in the kept folder.

import { equals } from "@std/bytes/equals";
import { codeOf, ifPresent, isDry, quote, quoteVisibly, tried } from "../../host/mod.ts";
import { inodeOf } from "../identity.ts";
import { join, parentOf } from "../path.ts";
import { disk } from "../present.ts";
import { removeOwn } from "../remove_own.ts";
import { presentDryRun } from "../report/act.ts";
import { peek } from "../status.ts";
import { copyBytes, copyEntry, endingOf, pour } from "./copies.ts";
import type { Journal } from "./journal.ts";
import type { Keeper } from "./keeper.ts";
import type { Access, Content, Kept, Length, Made, Moved, Step, Times } from "./steps.ts";
import { ifKnown, sizeOf, type Traces } from "./traces.ts";

/** Something of another's that was in the way, and is now in the kept folder. */
export interface SetAside {
  readonly path: string;
  readonly name: string;
}

/** Undoes the steps of one transaction, on the present disk. */
export class Restorer {
  readonly setAside: SetAside[] = [];
  /** The files that have come back as copies, and no longer share their content with their other names. */
  readonly parted: string[] = [];
  readonly #keeper: Keeper;
  readonly #journal: Journal;
  readonly #traces: Traces;

  constructor(keeper: Keeper) {
    [this.#keeper, this.#journal, this.#traces] = [keeper, keeper.journal, keeper.traces];
  }

  /** Undoes a step, or throws. */
  undo(step: Step): void {
    switch (step.kind) {
      case "made":
        return this.#unmake(step);
      case "kept":
        return this.#bringBack(step);
      case "moved":
        return this.#moveBack(step);
      case "access":
        return restoreAccess(step);
      case "times":
        return this.#restoreTimes(step);
      case "length":
        return this.#shorten(step);
      case "content":
        return this.#restoreContent(step);
    }
  }

  /** Moves an entry to the kept folder, and gives its name there. */
  putAway(path: string): string {
    const name = this.#journal.freshName();
    const kept = this.#journal.pathOf(name);
    if (tried(() => disk().rename(path, kept))) return name;
    copyEntry(path, kept, disk().lstat(path));
    removeOwn(disk(), path);
    return name;
  }

  /** Empties a path, and tells whether it has. With `leavesLocks`, lock files stay, with the folders that hold them. */
  clear(path: string, leavesLocks: boolean = false, status: Found = foundAt(path)): boolean {
    if (status === undefined) return true;
    if (status === "unknown" || this.#keeper.temporaries.around(path)?.path === path) removeOwn(disk(), path);
    else if (leavesLocks && this.#keeper.locks.has(inodeOf(status))) return false;
    else if (!this.#traces.isOwn(status)) this.#noteAside(path, this.putAway(path));
    else if (!status.isDirectory) disk().remove(path);
    else return this.#clearFolder(path, status, leavesLocks);
    return true;
  }

  #clearFolder(path: string, { mode }: Deno.FileInfo, leavesLocks: boolean): boolean {
    if (mode !== null && (mode & 0o700) !== 0o700) disk().chmod(path, mode & 0o7777 | 0o700);
    const names = [...disk().readDir(path)].map(({ name }) => name);
    if (!names.map((name) => this.clear(join(path, name), leavesLocks)).every(Boolean)) return false;
    // What is left has just come, or has a name that Deno cannot spell.
    if (!tried(() => disk().remove(path))) this.#noteAside(path, this.putAway(path));
    return true;
  }

  #noteAside(path: string, name: string): void {
    this.setAside.push({ path, name });
    this.#journal.remark(`${name} was not Terrapin's, and was found at ${quoteVisibly(path, 1)}`);
  }

  #unmake({ path, isHardLink }: Made): void {
    const status = foundAt(path);
    const hasOtherName = typeof status === "object" && !status.isDirectory && (status.nlink ?? 1) > 1;
    if (isHardLink && hasOtherName) disk().remove(path);
    else this.clear(path, true, status);
  }

  #bringBack({ path, name, original }: Kept): void {
    const kept = this.#journal.pathOf(name);
    const status = foundAt(path);
    // One renaming replaces a file of the transaction's, so that the path is never empty.
    const isOwnFile = typeof status === "object" && this.#traces.isOwnFile(status);
    if (!original && isOwnFile && tried(() => disk().rename(kept, path))) return;
    this.clear(path, false, status);
    makeFolderOf(path);
    if (!original) return disk().rename(kept, path);
    const { hardLinks } = this.#keeper;
    const hadOtherNames = !original.status.isDirectory && (original.status.nlink ?? 1) > 1;
    const other = hadOtherNames ? hardLinks.otherName(path, original.status, kept) : undefined;
    if (other) disk().link(other, path);
    else copyEntry(kept, path, original.status);
    if (hadOtherNames && !other) this.parted.push(path);
    tried(() => {
      const restored = disk().lstat(path);
      if (original.trace) this.#traces.update(original.trace, restored);
      if (!restored.isDirectory) hardLinks.noteRestored(path, restored, original.status);
    });
  }

  #moveBack({ path, from }: Moved): void {
    if (!foundAt(path)) throw new Deno.errors.NotFound(`something else has taken it away from ${quote(path)}`);
    this.clear(from);
    makeFolderOf(from);
    disk().rename(path, from);
  }

  #restoreTimes({ path, trace, atime, mtime }: Times): void {
    const status = foundAt(path);
    // The time of a file that another has written since is no longer the transaction's doing.
    if (typeof status !== "object" || this.#traces.of(status) !== trace) return;
    if (status.mtime?.getTime() === mtime.getTime()) return;
    try {
      disk().utime(path, atime, mtime);
    } catch (error) {
      // Whoever may write to a file can move its time, but only its owner can set it back.
      if (codeOf(error) !== "EPERM") throw error;
    }
    this.#traces.update(trace, disk().lstat(path));
  }

  #shorten({ path, trace, length, ending }: Length): void {
    const status = disk().lstat(path);
    if (sizeOf(status) === undefined) return;
    if (this.#traces.of(status) !== trace) {
      const now = status.isFile && status.size >= length ? endingOf(path, length) : undefined;
      if (!now || !ending || !equals(now, ending)) throw new Error("something else has rewritten it since the append");
      if (status.size > length) this.#copyAside(path, status, length);
    }
    if (status.size > length) {
      using file = disk().open(path, { append: true });
      file.truncateSync(length);
    }
    this.#traces.update(trace, disk().lstat(path));
  }

  #restoreContent({ path, trace, name }: Content): void {
    if (name === undefined) return presentDryRun()?.writeUnknown(path, "what was unknown or too large to hold");
    const status = foundAt(path);
    const isFile = typeof status === "object" && status.isFile;
    const isUnknown = status === "unknown" && ifKnown(() => disk().lstat(path))?.isFile;
    if (isFile && this.#traces.of(status) !== trace) this.#copyAside(path, status);
    if (!isFile && !isUnknown) this.clear(path, false, status), makeFolderOf(path);
    using input = disk().open(this.#journal.pathOf(name));
    using output = disk().open(path, { write: true, create: true, truncate: true, mode: 0o600 });
    pour(input, output, disk().lstat(this.#journal.pathOf(name)));
    this.#traces.update(trace, disk().lstat(path));
  }

  #copyAside(path: string, status: Deno.FileInfo, start: number = 0): void {
    const name = this.#journal.freshName();
    copyBytes(path, this.#journal.pathOf(name), status, start);
    this.#noteAside(path, name);
  }
}

/** What is at a path. Only a dry run's own assumptions are unknown, so they are the transaction's to remove. */
type Found = Deno.FileInfo | "unknown" | undefined;

function foundAt(path: string): Found {
  const look = (): Found => {
    const status = ifPresent(() => disk().lstat(path));
    if (status?.isDirectory && isDry()) disk().readDir(path);
    return status && (sizeOf(status) === undefined ? "unknown" : status);
  };
  return (ifKnown(() => [look()]) ?? ["unknown" as const])[0];
}

/** A command may have removed the folder that something belongs in. */
function makeFolderOf(path: string): void {
  const folder = parentOf(path);
  if (peek(folder, (disk) => ifPresent(() => disk.stat(folder)) === undefined)) {
    disk().mkdir(folder, { recursive: true });
  }
}

function restoreAccess({ path, status: { mode, uid, gid }, acl }: Access): void {
  const now = ifKnown(() => ifPresent(() => disk().lstat(path)));
  // A command has removed or replaced it, and that stands.
  if (!now || mode === null || (now.mode! ^ mode) & ~0o7777) return;
  const hasOtherOwner = now.uid !== uid || now.gid !== gid;
  if (hasOtherOwner) disk().chown(path, uid, gid);
  if (acl || disk().aclOf(path)) disk().setAcl(path, acl);
  if (hasOtherOwner || acl || now.mode !== mode) disk().chmod(path, mode & 0o7777);
}
