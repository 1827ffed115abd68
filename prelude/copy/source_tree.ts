// The tree that a copy reads: its entries, the guards on the way down, and what had to be left out.

import { BAD_NAME, identityOf, join, leadsThrough, listFolder, trimEnd } from "../../disk/mod.ts";
import { causeOf, codeOf, DryRunStopped, explain, failure, quote } from "../../host/mod.ts";
import { isWanted, type Transfer } from "./checks.ts";

const MOST_OMISSIONS_NAMED = 5;
/** The errors that every later entry would meet too. */
const STOPS_ALL = ["ENOSPC", "EDQUOT", "EROFS", "EMFILE", "ENFILE"];

/** The source of one `cptree`, `mirror` or `mv`. Paths are absolute, and `from` is always one in the source. */
export class SourceTree {
  readonly root: string;
  readonly #job: Transfer;
  readonly #ancestors = new Set<string>();
  readonly #destinations = new Set<string>();
  readonly #omissions: string[] = [];

  constructor(job: Transfer) {
    this.#job = job;
    this.root = trimEnd(job.from);
  }

  /** A path in the source as the user would write it, or its counterpart beneath another top. */
  given(from: string, top: string = this.#job.source.given): string {
    return from === this.root ? top : join(top, from.slice(join(this.root, "").length));
  }

  /** The path in the destination, as the user would write it. */
  counterpart(from: string): string {
    return this.given(from, this.#job.destination.given);
  }

  /** Asks the filter about a path. */
  wants(from: string): Promise<boolean> {
    return isWanted(this.#job, this.given(from));
  }

  /** The names in a folder, but for those that cannot be used, which are left out. */
  async namesIn(from: string): Promise<string[]> {
    const { entries, unusable } = listFolder(from);
    for (const name of unusable) if (await this.wants(join(from, name))) this.omit(join(from, name), BAD_NAME);
    // In the system's own order, a copy that fails would get to another point each time, which no dry run could tell.
    return entries.map(({ name }) => name).sort();
  }

  /** Tells whether a folder may be entered, and if so notes that the copy is in it until `leave`. */
  enter(from: string, status: Deno.FileInfo): boolean {
    const folder = identityOf(from, status);
    if (this.#ancestors.has(folder)) {
      this.omit(from, "it is a link to a folder that holds it, which makes a cycle");
      return false;
    }
    if (this.#destinations.has(folder)) throw new Error("a folder cannot be put inside itself");
    this.#ancestors.add(folder);
    return true;
  }

  leave(from: string, status: Deno.FileInfo): void {
    this.#ancestors.delete(identityOf(from, status));
  }

  /** Notes a folder that is to be changed. Throws if it is part of the source, as a link or a mount can make it. */
  noteDestination(to: string, status: Deno.FileInfo): void {
    const folder = identityOf(to, status);
    if (this.#ancestors.has(folder)) throw new Error("the copy would overwrite its own source");
    this.#destinations.add(folder);
  }

  /** Tells whether something is of a kind that can be made, and otherwise leaves it out. */
  canCopy(from: string, { isFile, isDirectory, isSymlink }: Deno.FileInfo): boolean {
    if (isFile || isDirectory || isSymlink) return true;
    this.omit(from, "it is a FIFO, socket or device, which Deno cannot create");
    return false;
  }

  /** Tells whether the link `from` may take the place of `to`. It is left out if it leads there. */
  linkMayReplace(from: string, to: string, old: Deno.FileInfo): boolean {
    if (!leadsThrough(from, to, old)) return true;
    this.omit(from, `it is a link to ${quote(this.counterpart(from))}, so they are the same file`);
    return false;
  }

  /** Throws an error again, with the place where it came. */
  fail(error: unknown, from: string, top?: string): never {
    throw explain(error, this.#job.action, `at ${quote(this.given(from, top))}: ${causeOf(error)}`);
  }

  /** Notes that something is left out, and why. The error names it beneath `top`, by default the source. */
  omit(from: string, why: string, top?: string): void {
    this.#omissions.push(`at ${quote(this.given(from, top))}: ${why}`);
  }

  /** Leaves out the entry at which an error came, or fails if there is no point in going on. */
  passOver(error: unknown, from: string, top?: string): void {
    if (isFatal(error)) this.fail(error, from, top);
    this.omit(from, causeOf(error), top);
  }

  /** Whether nothing has been left out so far. */
  get isComplete(): boolean {
    return this.#omissions.length === 0;
  }

  /** Throws if anything has been left out. `outcome` says what became of the rest. */
  checkComplete(outcome: string): void {
    const { length } = this.#omissions;
    if (length === 0) return;
    const more = length > MOST_OMISSIONS_NAMED ? [`and ${length - MOST_OMISSIONS_NAMED} more`] : [];
    throw failure(this.#job.action, [...this.#omissions.slice(0, MOST_OMISSIONS_NAMED), ...more, outcome].join("; "));
  }
}

function isFatal(error: unknown): boolean {
  // `explain` leaves alone an error that is the filter's own, or that has been found fatal further down.
  return explain(error, "") === error || error instanceof Deno.errors.NotCapable || error instanceof DryRunStopped ||
    STOPS_ALL.includes(codeOf(error)!);
}
