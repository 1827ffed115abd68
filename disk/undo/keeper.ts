// Keeps what a change is about to destroy, and notes the step that brings it back. All of it runs on the disk beneath.

import { causeOf, codeOf, DryRunStopped, isDry, quote, tried } from "../../host/mod.ts";
import { join, parentOf } from "../path.ts";
import { disk } from "../present.ts";
import { copyBytes, copyEntry, endingOf } from "./copies.ts";
import { HardLinks } from "./hard_links.ts";
import type { Journal, Noted } from "./journal.ts";
import { isWithin } from "./locate.ts";
import type { Step } from "./steps.ts";
import { Temporaries } from "./temporaries.ts";
import { ifKnown, sizeOf, type Trace, Traces } from "./traces.ts";
import type { FileChange } from "./watched_file.ts";

/** Takes the precautions of one transaction. If a method throws, the change must not be made. */
export class Keeper {
  readonly journal: Journal;
  readonly traces = new Traces();
  readonly temporaries = new Temporaries();
  readonly hardLinks: HardLinks;
  /** The inodes of lock files. */
  readonly locks = new Set<string>();
  /** The paths that a step will clear already, so that making something there again needs none. */
  readonly #cleared = new Set<string>();
  /** The file systems from which nothing can be moved to the kept folder. */
  readonly #otherDevices = new Set<number>();
  #mayRead = false;

  constructor(journal: Journal, home: string) {
    this.journal = journal;
    this.hardLinks = new HardLinks(home);
  }

  /** Has `make` put something at a path that holds nothing, or only a file of the transaction's own. */
  making<T>(path: string, make: () => T): T {
    if (this.#cleared.has(path)) return make();
    const made = this.#noting({ kind: "made", path }, make);
    this.#cleared.add(path);
    return made;
  }

  /** Has `link` give a file a further name. */
  linking(path: string, status: Deno.FileInfo, link: () => void): void {
    this.#noting({ kind: "made", path, isHardLink: true }, link);
    this.hardLinks.note(path, status);
  }

  /** Has `rename` move an entry. */
  moving(from: string, to: string, status: Deno.FileInfo, rename: () => void): void {
    this.#noting({ kind: "moved", path: to, from }, rename);
    this.#cleared.delete(to);
    this.#vacated(from, status);
    this.#cleared.delete(from);
  }

  /** Notes that the transaction has made what is at a path, with all that it holds. */
  own(path: string, known?: Deno.FileInfo): void {
    // What cannot be looked at passes for another's, and is set aside instead of being removed.
    ifKnown(() =>
      tried(() => {
        const status = known ?? disk().lstat(path);
        this.traces.addNew(status);
        if (status.isDirectory) { for (const { name } of disk().readDir(path)) this.own(join(path, name)); }
      })
    );
  }

  /** Removes an entry by moving it to the kept folder, and tells whether it could. Without `status`, it is unknown. */
  moveAway(path: string, status: Deno.FileInfo | undefined): boolean {
    // A flag may deny a part of a folder, which a removal respects and a move would not.
    if (status && (this.#otherDevices.has(status.dev) || (status.isDirectory && !mayWrite(path)))) return false;
    const name = this.#nameToKeep();
    const noted = this.#note({ kind: "kept", path, name });
    try {
      disk().rename(path, this.journal.pathOf(name));
    } catch (error) {
      this.journal.withdraw(noted);
      // overlayfs moves files, but not every folder.
      if (codeOf(error) === "EXDEV" && status?.isFile) this.#otherDevices.add(status.dev);
      return false;
    }
    this.#vacated(path, status);
    return true;
  }

  /** Has `drop` remove or replace a file, a link or an empty folder, once a link to it or a copy has been kept. */
  dropping(path: string, status: Deno.FileInfo, drop: () => void): void {
    const trace = this.traces.of(status);
    if (trace?.isNew && !status.isDirectory) {
      drop();
      if ((status.nlink ?? 1) === 1) this.traces.forget(trace);
      return;
    }
    const name = this.#nameToKeep();
    const kept = this.journal.pathOf(name);
    const isLinked = !status.isDirectory && !this.#otherDevices.has(status.dev) && tried(() => disk().link(path, kept));
    if (!isLinked) this.#keeping(() => copyEntry(path, kept, status));
    try {
      this.#noting({ kind: "kept", path, name, original: isLinked ? undefined : { status, trace } }, drop);
    } catch (error) {
      tried(() => disk().remove(kept));
      throw error;
    }
    // The copy does not follow what is done under the file's other names, so that needs steps of its own.
    if (!isLinked) this.traces.forget(trace);
    this.#vacated(path, status);
  }

  /** Comes before a change of mode, owner or access control list. */
  beforeAccess(path: string, status: Deno.FileInfo): void {
    if (this.traces.isOwnFile(status)) return;
    const { mode, uid, gid } = status;
    this.#note({ kind: "access", path, status: { mode, uid, gid }, acl: disk().aclOf(path) });
  }

  /** The trace of a file, if a change of this kind needs no further step. */
  covering(status: Deno.FileInfo, kind: FileChange): Trace | undefined {
    const trace = this.traces.of(status);
    if (!trace || trace.isNew || trace.hasContent) return trace;
    return (kind === "times" ? trace.hasTimes : kind === "append" && trace.hasLength) ? trace : undefined;
  }

  /** Comes before a change to a file in place. Afterwards, the trace must be brought up to date. */
  beforeChange(path: string, status: Deno.FileInfo, kind: FileChange): Trace {
    const covering = this.covering(status, kind);
    if (covering) return covering;
    const trace = this.traces.of(status) ?? this.traces.update({ isNew: false }, status);
    const { atime, mtime, mode } = status;
    if (!trace.hasTimes && mtime) this.#note({ kind: "times", path, trace, atime: atime ?? mtime, mtime });
    trace.hasTimes = true;
    if (kind === "times") return trace;
    // A write takes the set-id bits away.
    if (mode !== null && mode & 0o6000) this.beforeAccess(path, status);
    if (kind === "append") {
      const length = sizeOf(status);
      if (length !== undefined) this.#note({ kind: "length", path, trace, length, ending: endingOf(path, length) });
      trace.hasLength = true;
    } else {
      this.#note({ kind: "content", path, trace, name: this.#keepContent(path, status) });
      trace.hasContent = true;
    }
    return trace;
  }

  /** Throws if a folder holds the kept folder, or is it. */
  checkMovable(path: string): void {
    if (!isWithin(this.journal.folder, path)) return;
    throw new Error(
      `the transaction keeps its old versions there, in ${quote(this.journal.folder)}: choose another keepIn`,
    );
  }

  #keepContent(path: string, status: Deno.FileInfo): string | undefined {
    const name = this.#nameToKeep();
    const copy = (): string => (this.#keeping(() => copyBytes(path, this.journal.pathOf(name), status)), name);
    return isDry() ? ifKnown(copy) : copy();
  }

  #vacated(path: string, status: Deno.FileInfo | undefined): void {
    if (!status || status.isDirectory) {
      // Paths beneath it have another meaning from now on.
      this.#cleared.clear();
      this.temporaries.carryOff(path);
    }
    this.#cleared.add(path);
  }

  /** Deno would move a file into a folder that the script may only write to, but never out again. */
  #nameToKeep(): string {
    const { folder } = this.journal;
    if (!this.#mayRead) this.#keeping(() => disk().lstat(folder));
    this.#mayRead = true;
    return this.journal.freshName();
  }

  #note(step: Step): Noted {
    return this.#keeping(() => this.journal.note(step));
  }

  #noting<T>(step: Step, change: () => T): T {
    const noted = this.#note(step);
    try {
      return change();
    } catch (error) {
      this.journal.withdraw(noted);
      throw error;
    }
  }

  /** The error has no `code`, so that no caller takes it for the system's answer about the path itself. */
  #keeping<T>(keep: () => T): T {
    try {
      return keep();
    } catch (error) {
      if (error instanceof DryRunStopped) throw error;
      const kind = error instanceof Deno.errors.NotCapable ? Deno.errors.NotCapable : Error;
      const where = quote(parentOf(this.journal.folder));
      throw new kind(`the transaction cannot keep its old version in ${where}: ${causeOf(error)}`, { cause: error });
    }
  }
}

function mayWrite(path: string): boolean {
  return disk().forPeeking().may("write", path);
}
