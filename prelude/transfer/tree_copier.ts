import { causeOf, explain, failure, ifPresent, quote, tried } from "../../host/errors.ts";
import { gate } from "../../host/gate/gate.ts";
import { join } from "../../host/path.ts";
import { adoptOwnerAndMode, beside } from "../../io/draft.ts";
import { sliceIsOver, turn } from "../../shell/pace.ts";
import { identityOf, statusIfAny } from "../files/questions.ts";
import { BAD_NAME, listFolder } from "../walks/listing.ts";
import { copyContent, copyMode } from "./copy_file.ts";

const MOST_OMISSIONS_NAMED = 5;

/** How to copy a tree. */
export interface CopyStyle {
  /** Whether to copy what a link points to, and not the link. */
  followLinks: boolean;
  /** Whether to keep times, owners and hard links too, and to record what was copied. */
  moving: boolean;
}

/** Copies a tree. It never writes through a link in the destination, and replaces a file there only in one step. */
export class TreeCopier {
  /** When moving: each entry as it was when it was copied, parents first. */
  readonly copied: { path: string; status: Deno.FileInfo }[] = [];
  readonly #action: string;
  readonly #style: CopyStyle;
  readonly #ancestors = new Set<string>();
  readonly #destinations = new Set<string>();
  readonly #firstCopies = new Map<string, string>();
  readonly #omissions: string[] = [];

  constructor(action: string, style: CopyStyle) {
    this.#action = action;
    this.#style = style;
  }

  /** Copies all that can be copied, and then throws if anything could not. */
  async copy(from: string, to: string, status: Deno.FileInfo): Promise<void> {
    await this.#entry(from, to, status);
    const { length } = this.#omissions;
    if (length === 0) return;
    const more = length > MOST_OMISSIONS_NAMED ? [`and ${length - MOST_OMISSIONS_NAMED} more`] : [];
    const outcome = this.#style.moving ? "nothing was moved" : "everything else was copied";
    throw failure(this.#action, [...this.#omissions.slice(0, MOST_OMISSIONS_NAMED), ...more, outcome].join("; "));
  }

  async #entry(from: string, to: string, known?: Deno.FileInfo): Promise<void> {
    if (sliceIsOver()) await turn();
    try {
      const status = known ?? this.#statusOf(from);
      if (this.#style.moving) this.copied.push({ path: from, status });
      if (status.isDirectory) await this.#folder(from, to, status);
      else if (status.isSymlink && this.#style.followLinks) {
        this.#omit(from, "it is a link that leads nowhere or into a cycle");
      } else if (status.isFile || status.isSymlink) await this.#leaf(from, to, status);
      else this.#omit(from, "it is a FIFO, socket or device, which Deno cannot create");
    } catch (error) {
      throw explain(error, this.#action, `at ${quote(from)}: ${causeOf(error)}`);
    }
  }

  #statusOf(path: string): Deno.FileInfo {
    const status = Deno.lstatSync(path);
    return status.isSymlink && this.#style.followLinks ? statusIfAny(path) ?? status : status;
  }

  #omit(path: string, why: string): void {
    this.#omissions.push(`at ${quote(path)}: ${why}`);
  }

  async #folder(from: string, to: string, status: Deno.FileInfo): Promise<void> {
    const source = identityOf(from, status);
    if (this.#ancestors.has(source)) {
      return this.#omit(from, "it is a link to a folder that holds it, which makes a cycle");
    }
    if (this.#destinations.has(source)) throw new Error("a folder cannot be put inside itself");
    const { entries, unusable } = listFolder(from);
    for (const name of unusable) this.#omit(join(from, name), BAD_NAME);

    const existing = ifPresent(() => this.#ancestors.size === 0 ? Deno.statSync(to) : Deno.lstatSync(to));
    if (existing && !existing.isDirectory) throw new Deno.errors.NotADirectory(`${quote(to)} is not a directory`);
    if (!existing) gate.mkdirSync(to, { mode: 0o700 });
    const destination = identityOf(to, existing ?? Deno.statSync(to));
    this.#ancestors.add(source);
    if (this.#ancestors.has(destination)) throw new Error("the copy would overwrite its own source");
    this.#destinations.add(destination);

    const lockedMode = existing?.mode && !(existing.mode & 0o200) ? existing.mode & 0o7777 : undefined;
    if (lockedMode !== undefined) tried(() => gate.chmodSync(to, lockedMode | 0o700));
    try {
      for (const { name } of entries) await this.#entry(join(from, name), join(to, name));
    } finally {
      if (lockedMode !== undefined) tried(() => gate.chmodSync(to, lockedMode));
    }
    this.#ancestors.delete(source);
    if (this.#style.moving) keepStatus(to, status);
    else if (!existing) copyMode(to, status);
  }

  async #leaf(from: string, to: string, status: Deno.FileInfo): Promise<void> {
    const existing = ifPresent(() => Deno.lstatSync(to));
    if (existing?.isDirectory) throw new Deno.errors.IsADirectory(`${quote(to)} is a directory`);
    if (existing) {
      using draft = beside(to, () => ({}));
      await this.#create(from, draft.path, status);
      return gate.renameSync(draft.path, to);
    }
    try {
      await this.#create(from, to, status);
    } catch (error) {
      if (!(error instanceof Deno.errors.AlreadyExists)) tried(() => gate.removeSync(to));
      throw error;
    }
  }

  async #create(from: string, to: string, status: Deno.FileInfo): Promise<void> {
    if (status.isSymlink) return gate.symlinkSync(Deno.readLinkSync(from), to);
    if (!this.#style.moving) return await copyContent(from, to, status);
    const file = identityOf(from, status);
    if (this.#firstCopies.has(file) && tried(() => gate.linkSync(this.#firstCopies.get(file)!, to))) return;
    if ((status.nlink ?? 1) > 1) this.#firstCopies.set(file, to);
    await copyContent(from, to, status);
    keepStatus(to, status);
  }
}

function keepStatus(path: string, status: Deno.FileInfo): void {
  if (status.mtime) gate.utimeSync(path, status.atime ?? status.mtime, status.mtime);
  adoptOwnerAndMode(path, status);
}
