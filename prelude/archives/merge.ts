// Moves an unpacked archive from its hidden folder into the destination.
//
// Every change is a rename, which needs no room on the disk, and which replaces a link instead of writing through it.
// That goes for hard links too, whose other names may be outside the destination.

import { adoptAccess, copyTimes, disk, join, parentOf, statusIfAny } from "../../disk/mod.ts";
import { tried } from "../../host/mod.ts";
import { beside } from "../../io/write/beside.ts";
import { ignore, sliceIsOver, turn } from "../../shell/mod.ts";
import { randomName } from "../../temp/create.ts";
import type { TempPath } from "../../temp/scoped.ts";
import type { Transfer } from "../copy/checks.ts";
import { TreeCopier } from "../copy/tree_copier.ts";
import type { Destination } from "./destination.ts";
import { atEntry } from "./entry.ts";
import type { Unpacking } from "./jobs.ts";
import type { Staged, Staging } from "./staging.ts";

/** One rename. */
interface Arrival {
  name: string;
  from: string;
  /** What is in its place now. */
  old?: Deno.FileInfo;
}

/** Merges take turns, since archives that are unpacked side by side may have folders in common. */
let lastMerge: Promise<void> = Promise.resolve();

/** The merge of one archive. */
export class Merge implements AsyncDisposable {
  readonly #job: Unpacking;
  readonly #staging: Staging;
  readonly #destination: Destination;
  readonly #arrivals: Arrival[] = [];
  /** The folders that the destination has already, parents first. They keep their modes. */
  readonly #shared = new Map<string, { old: Deno.FileInfo; mtime?: Date }>();
  /** Hidden folders on the other file systems that are mounted within the destination. */
  readonly #copies: TempPath[] = [];

  constructor(job: Unpacking, staging: Staging, destination: Destination) {
    [this.#job, this.#staging, this.#destination] = [job, staging, destination];
  }

  /** Works out the renames, and does them unless the destination has something in the way. */
  run(): Promise<void> {
    const { root, path } = this.#staging;
    const merging = lastMerge.then(async () => {
      await this.#compare("", root, path, disk().stat(path).dev);
      this.#commit();
    });
    lastMerge = merging.catch(ignore);
    return merging;
  }

  /** Does all the renames, or else none. It is synchronous, so that a signal has to wait for its end. */
  #commit(): void {
    const undo: (() => void)[] = [];
    const readOnly = [...this.#shared].filter(([, { old }]) => old.mode !== null && !(old.mode & 0o200));
    for (const [name, { old }] of readOnly) tried(() => disk().chmod(this.#pathOf(name), old.mode! & 0o7777 | 0o700));
    try {
      for (const arrival of this.#arrivals) this.#move(arrival, undo);
    } catch (error) {
      for (const step of undo.reverse()) tried(step);
      for (const [name, { old }] of this.#shared) tried(() => copyTimes(this.#pathOf(name), old));
      throw error;
    } finally {
      for (const [name, { old }] of readOnly) tried(() => disk().chmod(this.#pathOf(name), old.mode! & 0o7777));
    }
    this.#destination.keep(this.#staging.root);
    this.#finishFolders();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const copy of this.#copies) await copy[Symbol.asyncDispose]();
  }

  #pathOf(name: string): string {
    return join(this.#destination.path, name);
  }

  async #compare(parent: string, { children }: Staged, staged: string, device: number): Promise<void> {
    for (const [last, child] of children!) {
      if (child.kind === "declined") continue;
      if (sliceIsOver()) await turn();
      const [name, from] = [join(parent, last), join(staged, last)];
      try {
        const old = statusIfAny(this.#pathOf(name), { follow: false });
        if (old) this.#checkReplaceable(child, old);
        if (old?.isDirectory) {
          this.#shared.set(name, { old, mtime: child.mtime });
          await this.#compare(name, child, old.dev === device ? from : await this.#copyAcross(name, from), old.dev);
        } else {
          if (old?.isFile && child.kind === "file") this.#adoptAccess(from, name, old);
          this.#arrivals.push({ name, from, old });
        }
      } catch (error) {
        throw atEntry(error, this.#job.action, name);
      }
    }
  }

  #checkReplaceable({ kind }: Staged, old: Deno.FileInfo): void {
    if (kind === "folder" && !old.isDirectory) {
      const what = old.isSymlink ? "a link there, beyond which nothing is written" : "a file there";
      throw new Deno.errors.NotADirectory(`it is a folder, but the destination has ${what}`);
    }
    if (kind !== "folder" && old.isDirectory) {
      throw new Deno.errors.IsADirectory(`it is a ${kind}, but the destination has a folder there`);
    }
    if (kind !== "folder" && !this.#job.overwrite) {
      throw new Deno.errors.AlreadyExists("the destination has it already");
    }
  }

  /** As with `cptree`, a file keeps its owner, and may be read and written only by those whom both versions allow. */
  #adoptAccess(from: string, name: string, old: Deno.FileInfo): void {
    const { mode } = disk().stat(from);
    if (mode !== null) adoptAccess(from, this.#pathOf(name), { ...old, mode: mode & (old.mode! & 0o666 | 0o1111) });
  }

  /** Nothing can be renamed onto another file system, so what goes there is first copied to a hidden folder on it. */
  async #copyAcross(name: string, from: string): Promise<string> {
    const copy = beside(join(this.#pathOf(name), "unpacked"), () => ({}));
    this.#copies.push(copy);
    const { action, folder } = this.#job;
    const place = folder.at(name);
    const paths = { source: place, destination: place, from, to: copy.path };
    const transfer: Transfer = {
      who: "mv",
      action,
      ...paths,
      overwrite: false,
      preserveTimestamps: true,
      declined: [],
    };
    await new TreeCopier(transfer).copy(copy.path, disk().stat(from));
    return copy.path;
  }

  #move({ name, from, old }: Arrival, undo: (() => void)[]): void {
    const to = this.#pathOf(name);
    try {
      if (old) {
        // The old version waits beside the new one. A second name for it keeps its first from ever being vacant.
        const kept = join(parentOf(from), `.old-${randomName()}`);
        if (!(old.isFile && tried(() => disk().link(to, kept)))) disk().rename(to, kept);
        undo.push(() => disk().rename(kept, to));
      }
      disk().rename(from, to);
      if (!old) undo.push(() => disk().rename(to, from));
    } catch (error) {
      throw atEntry(error, this.#job.action, name);
    }
  }

  #finishFolders(): void {
    const { locked } = this.#staging;
    for (const [name, { mtime }] of this.#shared) {
      if (mtime) tried(() => disk().utime(this.#pathOf(name), mtime, mtime));
    }
    for (const { name, mode } of locked.toReversed()) {
      if (!this.#shared.has(name)) tried(() => disk().chmod(this.#pathOf(name), mode));
    }
  }
}
