// Copies the entries of a tree, into a new folder or over those that another tree has already.

import { adoptAccess, copyMode, copyTimes, disk, identityOf, join, parentOf, statusIfAny } from "../../disk/mod.ts";
import { quote, tried } from "../../host/mod.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";
import type { Transfer } from "./checks.ts";
import { copyEntry, unlocked } from "./entries.ts";
import { Merger } from "./merger.ts";
import { SourceTree } from "./source_tree.ts";

const SET_GROUP_ID = 0o2000;

/** Copies a tree, and never writes through a link in the destination. For `mv` it keeps owners and hard links too. */
export class TreeCopier {
  /** When moving: each entry as it was when it was copied, parents first. */
  readonly copied: { path: string; status: Deno.FileInfo }[] = [];
  readonly #job: Transfer;
  readonly #source: SourceTree;
  readonly #moving: boolean;
  readonly #merger: Merger;
  readonly #firstCopies = new Map<string, string>();

  constructor(job: Transfer) {
    this.#job = job;
    this.#source = new SourceTree(job);
    this.#moving = job.who === "mv";
    this.#merger = new Merger(job.preserveTimestamps);
  }

  /** Copies all that can be copied, and then throws if anything could not. `status` is that of the source. */
  async copy(to: string, status: Deno.FileInfo): Promise<void> {
    await using merger = this.#merger;
    const source = this.#source;
    await this.#entry(source.root, to, !this.#job.overwrite, status).catch((error) => source.fail(error, source.root));
    for (const pair of merger.postponed) {
      if (sliceIsOver()) await turn();
      const folder = parentOf(pair.to);
      const before = disk().stat(folder);
      await unlocked(folder, before, () => merger.replaceLinked(pair)).catch((error) => source.fail(error, pair.from));
      if (this.#job.preserveTimestamps) copyTimes(folder, before);
    }
    source.checkComplete(this.#moving ? "nothing was moved" : "everything else was copied");
  }

  /** A path in the source as the user would write it. */
  given(from: string): string {
    return this.#source.given(from);
  }

  /** `isVacant` says that nothing can be at `to`, which saves a look. */
  async #entry(from: string, to: string, isVacant: boolean, own: Deno.FileInfo): Promise<void> {
    const follows = own.isSymlink && this.#job.who === "cptreeL";
    const status = follows ? statusIfAny(from) : own;
    if (!status) return this.#source.omit(from, "it is a link that leads nowhere or into a cycle");
    if (this.#moving) this.copied.push({ path: from, status });
    const old = isVacant ? undefined : statusIfAny(to, { follow: from === this.#source.root });
    if (status.isDirectory) return await this.#folder(from, to, status, old);
    if (!this.#source.canCopy(from, status)) return;
    if (status.isFile) this.#merger.protect(status);
    if (old?.isDirectory) throw new Deno.errors.IsADirectory(`${this.#counterpart(from)} is a directory`);
    if (old && own.isSymlink && !this.#source.linkMayReplace(from, to, old)) return;
    if (old?.isFile && status.isFile) return await this.#merger.replace({ from, to, status, old });
    if (old) return await this.#merger.swap(to, (path) => this.#create(from, path, status));
    try {
      await this.#create(from, to, status);
    } catch (error) {
      if (!(error instanceof Deno.errors.AlreadyExists)) tried(() => disk().remove(to));
      throw error;
    }
  }

  #counterpart(from: string): string {
    return quote(this.#source.counterpart(from));
  }

  async #folder(from: string, to: string, status: Deno.FileInfo, old: Deno.FileInfo | undefined): Promise<void> {
    if (!this.#source.enter(from, status)) return;
    const names = await this.#source.namesIn(from);

    if (old && !old.isDirectory) throw new Deno.errors.NotADirectory(`${this.#counterpart(from)} is not a directory`);
    if (!old) disk().mkdir(to, { mode: 0o700 });
    const made = old ?? disk().stat(to);
    this.#source.noteDestination(to, made);
    const inherited = (made.mode ?? 0) & SET_GROUP_ID;
    try {
      await unlocked(to, old, () => this.#entries(from, to, names, !old));
    } catch (error) {
      // A second try would merge into this folder, and keep whatever mode it has.
      if (!old && !this.#moving) tried(() => copyMode(to, status, inherited));
      throw error;
    }
    this.#source.leave(from, status);

    if (this.#moving) return keepStatus(to, from, status);
    if (this.#job.preserveTimestamps) copyTimes(to, status);
    if (!old) copyMode(to, status, inherited);
  }

  async #entries(from: string, to: string, names: readonly string[], isNew: boolean): Promise<void> {
    let isVacant = isNew;
    for (const name of names) {
      const path = join(from, name);
      if (sliceIsOver()) await turn();
      if (this.#job.filter && !await this.#source.wants(path)) continue;
      try {
        const own = disk().lstat(path);
        await this.#entry(path, join(to, name), isVacant, own);
        // Where case makes no difference, a later name could be this link's, and a copy would go through it.
        if (own.isSymlink) isVacant = false;
      } catch (error) {
        this.#source.fail(error, path);
      }
    }
  }

  async #create(from: string, to: string, status: Deno.FileInfo): Promise<void> {
    if (this.#moving && status.isFile && (status.nlink ?? 1) > 1) {
      const file = identityOf(from, status);
      if (this.#firstCopies.has(file) && tried(() => disk().link(this.#firstCopies.get(file)!, to))) return;
      this.#firstCopies.set(file, to);
    }
    await copyEntry(from, to, status);
    if (status.isSymlink) return;
    if (this.#moving) keepStatus(to, from, status);
    else if (this.#job.preserveTimestamps) copyTimes(to, status);
  }
}

function keepStatus(path: string, original: string, status: Deno.FileInfo): void {
  copyTimes(path, status);
  adoptAccess(path, original, status);
}
