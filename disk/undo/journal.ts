// The steps of a transaction, in memory and as the list in its kept folder, which outlasts a SIGKILL.

import { causeOf, encodeUtf8, quote, tried, warn, writeAllSync } from "../../host/mod.ts";
import type { Claim, Disk } from "../disk.ts";
import { draftNames } from "../listing.ts";
import { join, nameOf } from "../path.ts";
import { lineOf, type Step } from "./steps.ts";

const HEADING = `# Changes of a transaction that did not end well, oldest first. Numbers name files in this folder.
# Terrapin's docs/transactions.md shows how to undo them by hand. A line with a # needs nothing done.
`;
const COMMENT = encodeUtf8("#");

/** A step, and where its line starts in the list. */
export interface Noted {
  readonly step: Step;
  readonly offset: number;
}

/** The kept folder with its list. */
export class Journal {
  readonly folder: string;
  /** Oldest first. */
  readonly noted: Noted[] = [];
  readonly #disk: Disk;
  readonly #claim: Claim;
  readonly #list: Deno.FsFile;
  #length = 0;
  #isAtEnd = true;
  #lastName = 0;

  /** Makes the folder, at an absolute path that holds nothing. */
  constructor(disk: Disk, folder: string) {
    [this.#disk, this.folder] = [disk, folder];
    // With a target, a dry run keeps it in the picture even where the script may write.
    this.#claim = disk.claim(folder, folder);
    disk.mkdir(folder, { mode: 0o700 });
    try {
      this.#list = disk.open(this.pathOf("list"), { write: true, createNew: true, mode: 0o600 });
      this.#write(HEADING);
    } catch (error) {
      tried(() => this.#list.close());
      tried(() => this.#claim.discard());
      throw error;
    }
    draftNames.add(nameOf(folder));
  }

  /** Whether the folder would outlast the script. */
  get isReal(): boolean {
    return this.#claim.isReal;
  }

  /** A name that nothing in the folder has. */
  freshName(): string {
    return String(++this.#lastName);
  }

  pathOf(name: string): string {
    return join(this.folder, name);
  }

  /** Notes a step. Its change comes afterwards, so that the list never lacks one. */
  note(step: Step): Noted {
    const noted = { step, offset: this.#write(`  ${lineOf(step)}\n`) };
    this.noted.push(noted);
    return noted;
  }

  /** Takes back a step whose change has failed. */
  withdraw(noted: Noted): void {
    this.noted.splice(this.noted.lastIndexOf(noted), 1);
    this.strikeOut(noted);
  }

  /** Turns the line of a step into a comment. */
  strikeOut({ offset }: Noted): void {
    this.#isAtEnd = false;
    tried(() => {
      this.#list.seekSync(offset, Deno.SeekMode.Start);
      this.#list.writeSync(COMMENT);
    });
  }

  /** Adds a comment to the list. */
  remark(text: string): void {
    tried(() => this.#write(`# ${text}\n`));
  }

  /** Makes these steps, oldest first, the ones that the list asks for. If that fails, it stays as it was. */
  relist(old: readonly Noted[], steps: readonly Step[]): void {
    if (!tried(() => this.#write(steps.map((step) => `  ${lineOf(step)}\n`).join("")))) return;
    for (const noted of old) this.strikeOut(noted);
  }

  /** Leaves the folder in place. */
  leave(): void {
    this.#close();
    tried(() => this.#claim.keep());
  }

  /** Removes the folder. The list goes first, so that nobody restores from half of it. */
  discard(): void {
    this.#close();
    tried(() => this.#disk.remove(this.pathOf("list")));
    try {
      this.#claim.discard();
    } catch (error) {
      warn(`the old versions in ${quote(this.folder)} are left behind: ${causeOf(error)}`);
    }
  }

  #close(): void {
    this.noted.length = 0;
    draftNames.delete(nameOf(this.folder));
    tried(() => this.#list.close());
  }

  /** Adds whole lines or nothing, and gives their offset. */
  #write(text: string): number {
    const [offset, bytes] = [this.#length, encodeUtf8(text)];
    try {
      if (!this.#isAtEnd) this.#list.seekSync(offset, Deno.SeekMode.Start);
      writeAllSync(this.#list, bytes);
    } catch (error) {
      this.#isAtEnd = false;
      tried(() => this.#list.truncateSync(offset));
      throw error;
    }
    this.#isAtEnd = true;
    this.#length += bytes.length;
    return offset;
  }
}
