// Copies the entries of a tree, into a new folder or over those that another tree has already.

import {
  adoptAccess,
  BAD_NAME,
  copyMode,
  copyTimes,
  disk,
  identityOf,
  join,
  leadsThrough,
  listFolder,
  parentOf,
  statusIfAny,
  trimEnd,
} from "../../disk/mod.ts";
import { causeOf, explain, failure, quote, tried } from "../../host/mod.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";
import { isWanted, type Transfer } from "./checks.ts";
import { Merger } from "./merger.ts";

const MOST_OMISSIONS_NAMED = 5;
const SET_GROUP_ID = 0o2000;

/** Runs work in a folder of the destination, which may be read-only before and after. */
async function unlocked(path: string, status: Deno.FileInfo | undefined, work: () => Promise<void>): Promise<void> {
  const mode = status?.mode && !(status.mode & 0o200) ? status.mode & 0o7777 : undefined;
  if (mode !== undefined) tried(() => disk().chmod(path, mode | 0o700));
  try {
    await work();
  } finally {
    if (mode !== undefined) tried(() => disk().chmod(path, mode));
  }
}

/** Copies a tree, and never writes through a link in the destination. For `mv` it keeps owners and hard links too. */
export class TreeCopier {
  /** When moving: each entry as it was when it was copied, parents first. */
  readonly copied: { path: string; status: Deno.FileInfo }[] = [];
  readonly #job: Transfer;
  readonly #root: string;
  readonly #moving: boolean;
  readonly #merger: Merger;
  readonly #ancestors = new Set<string>();
  readonly #destinations = new Set<string>();
  readonly #firstCopies = new Map<string, string>();
  readonly #omissions: string[] = [];

  constructor(job: Transfer) {
    this.#job = job;
    this.#root = trimEnd(job.from);
    this.#moving = job.who === "mv";
    this.#merger = new Merger(job.preserveTimestamps);
  }

  /** Copies all that can be copied, and then throws if anything could not. `status` is that of the source. */
  async copy(to: string, status: Deno.FileInfo): Promise<void> {
    await using merger = this.#merger;
    await this.#entry(this.#root, to, !this.#job.overwrite, status).catch((error) => this.#fail(error, this.#root));
    for (const pair of merger.postponed) {
      if (sliceIsOver()) await turn();
      const folder = parentOf(pair.to);
      const before = disk().stat(folder);
      await unlocked(folder, before, () => merger.replaceLinked(pair)).catch((error) => this.#fail(error, pair.from));
      if (this.#job.preserveTimestamps) copyTimes(folder, before);
    }
    const { length } = this.#omissions;
    if (length === 0) return;
    const more = length > MOST_OMISSIONS_NAMED ? [`and ${length - MOST_OMISSIONS_NAMED} more`] : [];
    const outcome = this.#moving ? "nothing was moved" : "everything else was copied";
    throw failure(this.#job.action, [...this.#omissions.slice(0, MOST_OMISSIONS_NAMED), ...more, outcome].join("; "));
  }

  /** A path in the source as the user would write it, or its counterpart beneath another top. */
  given(from: string, top: string = this.#job.source.given): string {
    return from === this.#root ? top : join(top, from.slice(join(this.#root, "").length));
  }

  #fail(error: unknown, from: string): never {
    throw explain(error, this.#job.action, `at ${quote(this.given(from))}: ${causeOf(error)}`);
  }

  #omit(from: string, why: string): void {
    this.#omissions.push(`at ${quote(this.given(from))}: ${why}`);
  }

  /** `isVacant` says that nothing can be at `to`, which saves a look. */
  async #entry(from: string, to: string, isVacant: boolean, own: Deno.FileInfo): Promise<void> {
    const follows = own.isSymlink && this.#job.who === "cptreeL";
    const status = follows ? statusIfAny(from) : own;
    if (!status) return this.#omit(from, "it is a link that leads nowhere or into a cycle");
    if (this.#moving) this.copied.push({ path: from, status });
    const old = isVacant ? undefined : statusIfAny(to, { follow: from === this.#root });
    if (status.isDirectory) return await this.#folder(from, to, status, old);
    if (!status.isFile && !status.isSymlink) {
      return this.#omit(from, "it is a FIFO, socket or device, which Deno cannot create");
    }
    if (status.isFile) this.#merger.protect(status);
    if (old?.isDirectory) throw new Deno.errors.IsADirectory(`${this.#counterpart(from)} is a directory`);
    if (old && own.isSymlink && leadsThrough(from, to, old)) {
      return this.#omit(from, `it is a link to ${this.#counterpart(from)}, so they are the same file`);
    }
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
    return quote(this.given(from, this.#job.destination.given));
  }

  async #folder(from: string, to: string, status: Deno.FileInfo, old: Deno.FileInfo | undefined): Promise<void> {
    const source = identityOf(from, status);
    if (this.#ancestors.has(source)) {
      return this.#omit(from, "it is a link to a folder that holds it, which makes a cycle");
    }
    if (this.#destinations.has(source)) throw new Error("a folder cannot be put inside itself");
    const { entries, unusable } = listFolder(from);
    // In the system's own order, a copy that fails would get to another point each time, which no dry run could tell.
    entries.sort((a, b) => a.name < b.name ? -1 : 1);
    for (const name of unusable) {
      if (await isWanted(this.#job, this.given(join(from, name)))) this.#omit(join(from, name), BAD_NAME);
    }

    if (old && !old.isDirectory) throw new Deno.errors.NotADirectory(`${this.#counterpart(from)} is not a directory`);
    if (!old) disk().mkdir(to, { mode: 0o700 });
    const made = old ?? disk().stat(to);
    const destination = identityOf(to, made);
    this.#ancestors.add(source);
    if (this.#ancestors.has(destination)) throw new Error("the copy would overwrite its own source");
    this.#destinations.add(destination);
    const inherited = (made.mode ?? 0) & SET_GROUP_ID;
    try {
      await unlocked(to, old, () => this.#entries(from, to, entries, !old));
    } catch (error) {
      // A second try would merge into this folder, and keep whatever mode it has.
      if (!old && !this.#moving) tried(() => copyMode(to, status, inherited));
      throw error;
    }
    this.#ancestors.delete(source);

    if (this.#moving) return keepStatus(to, from, status);
    if (this.#job.preserveTimestamps) copyTimes(to, status);
    if (!old) copyMode(to, status, inherited);
  }

  async #entries(from: string, to: string, entries: readonly Deno.DirEntry[], isNew: boolean): Promise<void> {
    let isVacant = isNew;
    for (const { name } of entries) {
      const path = join(from, name);
      if (sliceIsOver()) await turn();
      if (this.#job.filter && !await isWanted(this.#job, this.given(path))) continue;
      try {
        const own = disk().lstat(path);
        await this.#entry(path, join(to, name), isVacant, own);
        // Where case makes no difference, a later name could be this link's, and a copy would go through it.
        if (own.isSymlink) isVacant = false;
      } catch (error) {
        this.#fail(error, path);
      }
    }
  }

  async #create(from: string, to: string, status: Deno.FileInfo): Promise<void> {
    if (status.isSymlink) return disk().symlink(disk().readLink(from), to);
    if (this.#moving && (status.nlink ?? 1) > 1) {
      const file = identityOf(from, status);
      if (this.#firstCopies.has(file) && tried(() => disk().link(this.#firstCopies.get(file)!, to))) return;
      this.#firstCopies.set(file, to);
    }
    await disk().copyFile(from, to, status);
    if (this.#moving) keepStatus(to, from, status);
    else if (this.#job.preserveTimestamps) copyTimes(to, status);
  }
}

function keepStatus(path: string, original: string, status: Deno.FileInfo): void {
  copyTimes(path, status);
  adoptAccess(path, original, status);
}
