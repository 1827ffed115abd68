// Copies the entries of a tree, into a new folder or over those that another tree has already.

import { gate, identityOf, inodeOf, isSameFile, join, mayChange, parentOf, report, trimEnd } from "../../disk/mod.ts";
import { atAbruptEnd, causeOf, codeOf, explain, failure, ifPresent, quote, tried } from "../../host/mod.ts";
import { beside } from "../../io/draft.ts";
import {
  adoptAccess,
  copyContent,
  copyMode,
  copyTimes,
  haveSameContent,
  overwrite,
  setIdBits,
} from "../../io/file_copy.ts";
import { ignore, sliceIsOver, turn } from "../../shell/mod.ts";
import { leadsThrough, linkCommand, mustSkipLinks } from "../files/make_link.ts";
import { statusIfAny } from "../files/status.ts";
import { BAD_NAME, listFolder } from "../walks/walker.ts";
import { isWanted, type Transfer } from "./checks.ts";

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
    return gate.openSync(to, { write: true });
  } catch (error) {
    const mode = old.mode! & 0o7777;
    if (codeOf(error) !== "EACCES" || !tried(() => gate.chmodSync(to, mode | 0o200))) throw error;
    try {
      return gate.openSync(to, { write: true });
    } finally {
      gate.chmodSync(to, mode);
    }
  }
}

/** Replaces regular files, each of which keeps its owner and its hard links. */
class Merger implements AsyncDisposable {
  /** The files with hard links, which wait until it is known which of them the source has too. */
  readonly postponed: Pair[] = [];
  readonly #keepsTimes: boolean;
  readonly #sourceInodes = new Set<string>();
  readonly #overwritten = new Set<string>();
  #stopListening?: () => void;

  constructor(keepsTimes: boolean) {
    this.#keepsTimes = keepsTimes;
  }

  /** Notes a file of the source, which must never be written to by another name. */
  protect(status: Deno.FileInfo): void {
    if ((status.nlink ?? 1) > 1) this.#sourceInodes.add(inodeOf(status));
  }

  /** Has `create` make something at a fresh path, and moves that onto `to` unless it gives false. */
  async swap(to: string, create: (path: string) => Promise<boolean | void>): Promise<boolean> {
    this.#listen();
    using draft = beside(to, () => ({}));
    if (await create(draft.path) === false) return false;
    gate.renameSync(draft.path, to);
    return true;
  }

  /** Replaces a file, or postpones that. */
  async replace(pair: Pair): Promise<void> {
    if ((pair.old.nlink ?? 1) > 1) return void this.postponed.push(pair);
    try {
      if (await this.#rename(pair, { needsOwner: true })) return;
    } catch (error) {
      // A mount point cannot be renamed over, and a folder that takes no new file may hold one that can be written.
      const isLocked = codeOf(error) === "EACCES" && tried(() => Deno.openSync(pair.from).close());
      if (codeOf(error) !== "EBUSY" && !isLocked) throw error;
    }
    await this.#overwrite(pair);
  }

  /** Replaces a postponed file. It parts from its other names only if they must not get this content. */
  async replaceLinked(pair: Pair): Promise<void> {
    const { from, to, status, old } = pair;
    if (isSameFile(from, status, to, old)) return;
    const inode = inodeOf(old);
    const isTaken = this.#sourceInodes.has(inode) || this.#overwritten.has(inode);
    if (mayChange(to, "target") && !isTaken) {
      this.#overwritten.add(inode);
      return await this.#overwrite(pair);
    }
    const isDone = isTaken && mergedMode(pair) === (Deno.statSync(to).mode! & 0o7777) && haveSameContent(from, to);
    if (!isDone) await this.#rename(pair, { needsOwner: false });
  }

  #rename(pair: Pair, { needsOwner }: { needsOwner: boolean }): Promise<boolean> {
    const { from, to, status, old } = pair;
    return this.swap(to, async (path) => {
      await copyContent(from, path, status, old);
      if (this.#keepsTimes) copyTimes(path, status);
      return adoptAccess(path, to, { ...old, mode: mergedMode(pair) }) || !needsOwner;
    });
  }

  async #overwrite(pair: Pair): Promise<void> {
    const { from, to, status, old } = pair;
    const mode = mergedMode(pair);
    this.#listen();
    try {
      using file = openToOverwrite(pair);
      // The mode comes first, since the new content may be for fewer eyes. Only the file's owner can set it.
      if (mode !== null && mode !== (old.mode! & 0o7777)) tried(() => gate.chmodSync(to, mode & 0o777));
      overwrite(file, from);
    } catch (error) {
      // A program that is running cannot be written to.
      if (codeOf(error) === "ETXTBSY") return void await this.#rename(pair, { needsOwner: false });
      throw error;
    }
    if (mode !== null && mode & 0o7000) tried(() => gate.chmodSync(to, mode));
    if (this.#keepsTimes) copyTimes(to, status);
  }

  /** Makes a signal wait for the end of an overwriting, and keeps it from falling between two drafts. */
  #listen(): void {
    this.#stopListening ??= atAbruptEnd({ now: ignore });
  }

  /** Lets a signal that came meanwhile arrive. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#stopListening) await turn().then(this.#stopListening);
  }
}

const MOST_OMISSIONS_NAMED = 5;
const SET_GROUP_ID = 0o2000;

/** Runs work in a folder of the destination, which may be read-only before and after. */
async function unlocked(path: string, status: Deno.FileInfo | undefined, work: () => Promise<void>): Promise<void> {
  const mode = status?.mode && !(status.mode & 0o200) ? status.mode & 0o7777 : undefined;
  if (mode !== undefined) tried(() => gate.chmodSync(path, mode | 0o700));
  try {
    await work();
  } finally {
    if (mode !== undefined) tried(() => gate.chmodSync(path, mode));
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
      const before = Deno.statSync(folder);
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
    const look = from === this.#root ? Deno.statSync : Deno.lstatSync;
    const old = isVacant ? undefined : ifPresent(() => look(to));
    if (status.isDirectory) return await this.#folder(from, to, status, old);
    if (!status.isFile && !status.isSymlink) {
      return this.#omit(from, "it is a FIFO, socket or device, which Deno cannot create");
    }
    if (status.isFile) this.#merger.protect(status);
    if (old?.isDirectory) throw new Deno.errors.IsADirectory(`${this.#counterpart(from)} is a directory`);
    if (old && own.isSymlink && leadsThrough(from, to, old)) {
      return this.#omit(from, `it is a link to ${this.#counterpart(from)}, so they are the same file`);
    }
    if (status.isSymlink && mustSkipLinks()) {
      const { destination } = this.#job;
      return report(linkCommand(Deno.readLinkSync(from), destination.at(this.given(from, destination.given)), !!old));
    }
    if (old?.isFile && status.isFile) return await this.#merger.replace({ from, to, status, old });
    if (old) return void await this.#merger.swap(to, (path) => this.#create(from, path, status));
    try {
      await this.#create(from, to, status);
    } catch (error) {
      if (!(error instanceof Deno.errors.AlreadyExists)) tried(() => gate.removeSync(to));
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
    for (const name of unusable) {
      if (await isWanted(this.#job, this.given(join(from, name)))) this.#omit(join(from, name), BAD_NAME);
    }

    if (old && !old.isDirectory) throw new Deno.errors.NotADirectory(`${this.#counterpart(from)} is not a directory`);
    if (!old) gate.mkdirSync(to, { mode: 0o700 });
    const made = old ?? Deno.statSync(to);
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
        const own = Deno.lstatSync(path);
        await this.#entry(path, join(to, name), isVacant, own);
        // Where case makes no difference, a later name could be this link's, and a copy would go through it.
        if (own.isSymlink) isVacant = false;
      } catch (error) {
        this.#fail(error, path);
      }
    }
  }

  async #create(from: string, to: string, status: Deno.FileInfo): Promise<void> {
    if (status.isSymlink) return gate.symlinkSync(Deno.readLinkSync(from), to);
    if (this.#moving && (status.nlink ?? 1) > 1) {
      const file = identityOf(from, status);
      if (this.#firstCopies.has(file) && tried(() => gate.linkSync(this.#firstCopies.get(file)!, to))) return;
      this.#firstCopies.set(file, to);
    }
    await copyContent(from, to, status);
    if (this.#moving) keepStatus(to, from, status);
    else if (this.#job.preserveTimestamps) copyTimes(to, status);
  }
}

function keepStatus(path: string, original: string, status: Deno.FileInfo): void {
  copyTimes(path, status);
  adoptAccess(path, original, status);
}
