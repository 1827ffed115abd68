// The disk of a transaction. It has the keeper take precautions for each change, and then passes that on.

import { codeOf, ifPossible, presentScope, tried } from "../../host/mod.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";
import type { Claim, Descriptor, Disk } from "../disk.ts";
import { inodeOf, isSameFile } from "../identity.ts";
import { absolute, parentOf } from "../path.ts";
import type { Outcome } from "../picture/assume.ts";
import { systemError } from "../picture/errors.ts";
import { beforeAssuming, disk, onDisk } from "../present.ts";
import { removeOwn } from "../remove_own.ts";
import { statusOfOpen, visibleStatus } from "../status.ts";
import { keepBeforeAssuming } from "./assumptions.ts";
import type { Keeper } from "./keeper.ts";
import { endAt, entryAt, statusAt } from "./locate.ts";
import { checkBothNames, isTakenUnseen } from "./narrow_flags.ts";
import { removing } from "./removal.ts";
import { ifKnown, type Trace } from "./traces.ts";
import { type FileChange, watch } from "./watched_file.ts";

/** A disk whose changes can be undone. */
export class UndoDisk implements Disk {
  readonly beneath: Disk;
  /** Present once the transaction is over. `"stuck"` means that undoing has left something out. */
  ending?: "committed" | "undone" | "stuck";
  /** The copies that another thread is making, by their destination. */
  readonly copies = new Map<string, Promise<unknown>>();
  readonly #keeper: Keeper;
  /** For each file that is open but not yet written to: what takes its precautions while its path still holds. */
  readonly #unwritten = new Set<() => void>();
  readonly #watched = new WeakSet<Deno.FsFile>();

  constructor(beneath: Disk, keeper: Keeper) {
    [this.beneath, this.#keeper] = [beneath, keeper];
  }

  stat = (path: string): Deno.FileInfo => this.beneath.stat(path);
  lstat = (path: string): Deno.FileInfo => this.beneath.lstat(path);
  readDir = (path: string): Iterable<Deno.DirEntry> => this.beneath.readDir(path);
  readLink = (path: string): string => this.beneath.readLink(path);
  realPath = (path: string): string => this.beneath.realPath(path);
  aclOf = (path: string): Uint8Array | undefined => this.beneath.aclOf(path);
  mayExecute = (path: string): boolean | undefined => this.beneath.mayExecute(path);
  may = (access: "read" | "write", path?: string): boolean => this.beneath.may(access, path);
  forPeeking = (): Disk => this.beneath.forPeeking();
  temporaryFolder = (): string => this.beneath.temporaryFolder();
  folderForTemporary = (folder: string): string => this.beneath.folderForTemporary(folder);

  open(path: string, options?: Deno.OpenOptions): Deno.FsFile {
    return this.#openWatched(path, options) ?? this.beneath.open(path, options);
  }

  async openAsync(path: string, options?: Deno.OpenOptions): Promise<Deno.FsFile> {
    return this.#openWatched(path, options) ?? await this.beneath.openAsync(path, options);
  }

  /** A child that wrote by itself could go on after the undoing, so its output passes through the script. */
  descriptorOf(file: Deno.FsFile, path: string, append: boolean): Descriptor | undefined {
    return this.#watched.has(file) ? undefined : this.beneath.descriptorOf(file, path, append);
  }

  openLock(path: string): Deno.FsFile {
    const file = this.beneath.openLock(path);
    const status = this.#below(() => visibleStatus(path));
    if (status) this.#keeper.locks.add(inodeOf(status));
    return file;
  }

  mkdir(path: string, { recursive, mode }: Deno.MkdirOptions = {}): void {
    if (!recursive) return this.#create(path, () => this.beneath.mkdir(path, { mode }));
    // A copy asks for the folder above it, which the script may have no permission to look at.
    if (!this.ending && isTakenUnseen(this.forPeeking(), path)) return this.forPeeking().mkdir(path, { recursive });
    const makeUnlessFolder = (): void => this.#create(path, () => this.beneath.mkdir(path, { mode }), true);
    try {
      makeUnlessFolder();
    } catch (error) {
      if (codeOf(error) !== "ENOENT" || parentOf(path) === path) throw error;
      this.mkdir(parentOf(path), { recursive, mode });
      makeUnlessFolder();
    }
  }

  symlink(text: string, path: string): void {
    this.#create(path, () => this.beneath.symlink(text, path));
  }

  async copyFile(from: string, to: string, source: Deno.FileInfo, replaced?: Deno.FileInfo): Promise<void> {
    const copy = (): Promise<void> => this.beneath.copyFile(from, to, source, replaced);
    const entry = this.#toChange(to);
    if (entry === undefined) return await copy();
    const copying = this.#below(() => {
      if (statusAt(entry)) throw systemError("EEXIST");
      return this.#keeper.making(entry, copy);
    }).finally(() => {
      this.copies.delete(entry);
      this.#below(() => this.#keeper.own(entry));
    });
    this.copies.set(entry, copying);
    await copying;
  }

  link(from: string, to: string): void {
    const link = (): void => this.beneath.link(from, to);
    const [source, entry] = [this.#toChange(from), this.#toChange(to)];
    if (source === undefined) return this.#create(to, link);
    this.#below(() => {
      const [keeper, path, status] = [this.#keeper, entry ?? entryAt(to), statusAt(source)];
      if (!status || statusAt(path)) return link();
      keeper.linking(path, status, link);
      keeper.temporaries.receive(path);
    });
  }

  rename(from: string, to: string): void {
    const rename = (): void => this.beneath.rename(from, to);
    const [source, entry] = [this.#toChange(from), this.#toChange(to)];
    if (source === undefined && entry === undefined) return rename();
    this.#below(() => {
      const [keeper, path] = [this.#keeper, entry ?? entryAt(to)];
      const [moved, old] = [statusAt(source ?? from), entry === undefined ? undefined : statusAt(path)];
      // Such a renaming fails or does nothing.
      if (!moved || (old && !replaces(source ?? from, moved, path, old))) return rename();
      const move = (): void => this.#move(source, path, moved, rename);
      if (old) keeper.dropping(path, old, source === undefined || keeper.traces.isOwnFile(moved) ? rename : move);
      else move();
      if (source === undefined) keeper.own(path, moved);
    });
  }

  remove(path: string, options?: Deno.RemoveOptions): void {
    const entry = this.#toChange(path);
    if (entry === undefined) return this.beneath.remove(path, options);
    this.#below(() => {
      for (const _ of removing(this.#keeper, entry, options?.recursive === true));
    });
  }

  async removeTree(path: string): Promise<void> {
    const entry = this.#toChange(path);
    if (entry === undefined) return await this.beneath.removeTree(path);
    const removal = removing(this.#keeper, entry, true);
    while (!this.#below(() => removal.next()).done) {
      if (sliceIsOver()) await turn();
      this.#beforeChange();
    }
  }

  chmod(path: string, mode: number): void {
    this.#changeAccess(path, (old) => (old.mode! & 0o7777) !== mode);
    this.beneath.chmod(path, mode);
  }

  chown(path: string, uid: number | null, gid: number | null): void {
    this.#changeAccess(path);
    this.beneath.chown(path, uid, gid);
  }

  setAcl(path: string, acl: Uint8Array | undefined): boolean {
    this.#changeAccess(path);
    return this.beneath.setAcl(path, acl);
  }

  utime(path: string, atime: Date, mtime: Date): void {
    const [keeper, end] = [this.#keeper, this.#toChange(path, endAt)];
    if (end === undefined) return this.beneath.utime(path, atime, mtime);
    this.#below(() => {
      const old = statusAt(end);
      const trace = old && keeper.beforeChange(end, old, "times");
      this.beneath.utime(path, atime, mtime);
      if (trace) tried(() => keeper.traces.update(trace, disk().lstat(end)));
    });
  }

  claim(path: string, target?: string): Claim {
    const [keeper, claim] = [this.#keeper, this.beneath.claim(path, target)];
    const isDraft = target !== undefined;
    const temporary = keeper.temporaries.add(isDraft ? path : this.#below(() => entryAt(path)), isDraft);
    return {
      isReal: claim.isReal,
      keep: (): boolean => {
        if (temporary.fate) return claim.keep();
        if (!this.ending && !temporary.holdsOriginals) this.#adopt(path);
        keeper.temporaries.end(temporary, "kept");
        return claim.keep();
      },
      discard: (): void => {
        if (temporary.holdsOriginals && this.ending === "stuck") throw new Error("it may hold what was not restored");
        keeper.temporaries.end(temporary, temporary.fate ?? "discarded");
        if (temporary.holdsOriginals && !this.ending) removeOwn(this, path);
        claim.discard();
      },
    };
  }

  /** Takes the precautions for what a dry run is about to put into its picture on trust. */
  beforeAssuming(path: string, outcome: Outcome): void {
    const follows = outcome === "file" || outcome === "folder";
    // What the script may not look at has no known state to go back to.
    ifKnown(() =>
      tried(() => {
        const entry = this.#toChange(path, (path) => follows && ifKnown(() => endAt(path)) || entryAt(path));
        if (entry !== undefined) this.#below(() => keepBeforeAssuming(this.#keeper, entry, outcome));
      })
    );
    this.#below(() => beforeAssuming(path, outcome));
  }

  /** The library's helpers work on the present disk, which for the precautions must be the one beneath. */
  #below<T>(work: () => T): T {
    return onDisk(this.beneath, work);
  }

  /**
   * The entry that a change to a path reaches, unless that needs no undoing: it is in a temporary, or is a stream, or
   * the change is that of an answer, which stands for a command.
   */
  #toChange(path: string, locate: (path: string) => string | undefined = entryAt): string | undefined {
    const { temporaries } = this.#keeper;
    if (temporaries.around(path)?.isDraft || presentScope()?.isAnswer) return undefined;
    const entry = this.#below(() => {
      // A script may write to its temporaries without being allowed to look at them.
      const isHidden = temporaries.around(absolute(path)) && !disk().may("read", path);
      return isHidden ? undefined : locate(path);
    });
    if (entry === undefined || temporaries.around(entry)) return undefined;
    if (entry !== path) checkBothNames(this.forPeeking(), path, entry);
    this.#beforeChange();
    return entry;
  }

  #beforeChange(): void {
    this.#checkOpen();
    for (const prepare of this.#unwritten) {
      this.#unwritten.delete(prepare);
      // If this fails, so does the first write.
      this.#below(() => tried(prepare));
    }
  }

  #checkOpen(): void {
    if (!this.ending) return;
    const how = this.ending === "committed" ? "has ended" : "has been undone";
    throw new Error(`the transaction in which this began ${how}: await all of its work inside it`);
  }

  /** Has `create` make an entry, or fail if one is there. With `mayExist`, a folder there will do. */
  #create(path: string, create: () => void, mayExist: boolean = false): void {
    const entry = this.#toChange(path);
    this.#below(() => {
      const isTaken = entry !== undefined && statusAt(entry) !== undefined;
      try {
        if (entry === undefined || isTaken) return create();
        this.#keeper.making(entry, create);
        this.#keeper.own(entry);
      } catch (error) {
        if (!(mayExist && codeOf(error) === "EEXIST" && isFolder(path))) throw error;
      }
    });
  }

  /** Renames to a path that is free, or has been kept. Without `source`, the entry comes out of a temporary. */
  #move(source: string | undefined, to: string, moved: Deno.FileInfo, rename: () => void): void {
    const keeper = this.#keeper;
    if (source === undefined || keeper.traces.isOwnFile(moved)) {
      return keeper.temporaries.around(to) ? rename() : keeper.making(to, rename);
    }
    keeper.checkMovable(source);
    keeper.moving(source, to, moved, rename);
    keeper.temporaries.receive(to);
  }

  /** Makes a temporary that is to stay into one more thing that the transaction has made. */
  #adopt(path: string): void {
    this.#below(() =>
      tried(() => {
        const entry = entryAt(path);
        if (statusAt(entry)) this.#keeper.making(entry, () => this.#keeper.own(entry));
      })
    );
  }

  #changeAccess(path: string, differs: (old: Deno.FileInfo) => boolean = () => true): void {
    const end = this.#toChange(path, endAt);
    if (end === undefined) return;
    this.#below(() => {
      const old = statusAt(end);
      if (old && differs(old)) this.#keeper.beforeAccess(end, old);
    });
  }

  /** Opens a regular file for writing, which never has to wait. Gives nothing where no precaution is needed. */
  #openWatched(path: string, options: Deno.OpenOptions = {}): Deno.FsFile | undefined {
    const { write, append, truncate, createNew } = options;
    // Deno refuses the other ways to combine these.
    if (!(append ? !truncate || createNew : write)) return undefined;
    const end = this.#toChange(path, createNew ? entryAt : endAt);
    if (end === undefined) return undefined;
    return this.#below(() => {
      const old = statusAt(end);
      if (old && (createNew || !old.isFile)) return undefined;
      // Emptying it comes afterwards, so that a file which cannot be opened is not copied.
      const open = (): Deno.FsFile => this.beneath.open(path, { ...options, truncate: false });
      const file = this.#watch(old ? open() : this.#keeper.making(end, open), end, append === true);
      try {
        if (!old) this.#keeper.own(end);
        else if (truncate) file.truncateSync();
        return file;
      } catch (error) {
        file.close();
        throw error;
      }
    });
  }

  #watch(file: Deno.FsFile, path: string, appends: boolean): Deno.FsFile {
    const keeper = this.#keeper;
    const prepare = (kind: FileChange = appends ? "append" : "overwrite"): Trace | undefined => {
      const status = statusOfOpen(file, path);
      const trace = keeper.covering(status, kind);
      if (trace || status.nlink === 0) return trace;
      const there = statusAt(path);
      if (there && inodeOf(there) === inodeOf(status)) return keeper.beforeChange(path, status, kind);
      throw new Error("the transaction cannot keep its old version, since it has been moved: open it again");
    };
    this.#watched.add(file);
    this.#unwritten.add(prepare);
    return watch(file, appends, {
      closed: () => void this.#unwritten.delete(prepare),
      around: (kind, change) =>
        this.#below(() => {
          this.#checkOpen();
          const trace = prepare(kind);
          try {
            return change();
          } finally {
            if (trace) tried(() => keeper.traces.update(trace, statusOfOpen(file, path)));
          }
        }),
    });
  }
}

function isFolder(path: string): boolean {
  return ifPossible(() => disk().stat(path))?.isDirectory === true;
}

/** Whether renaming one entry onto another would replace that. */
function replaces(from: string, moved: Deno.FileInfo, to: string, old: Deno.FileInfo): boolean {
  if (moved.isDirectory !== old.isDirectory || isSameFile(from, moved, to, old)) return false;
  return !old.isDirectory || [...disk().readDir(to)].length === 0;
}
