// Walks the folder that `pack` was given, and reads its files.

import { BAD_NAME, disk, identityOf, isSameEntry, join, listFolder, visibleStatus } from "../../disk/mod.ts";
import { sliceIsOver, turn } from "../../shell/mod.ts";
import { atEntry, type Member } from "./entry.ts";
import { accepts } from "./filter.ts";
import type { Packing } from "./jobs.ts";

/** The time of every entry in a reproducible archive. It is the earliest that a zip file can hold. */
const FIXED_TIME = new Date("1980-01-01T00:00:00Z");
const READ_BYTES = 1 << 18;

function* chunksOfFile(path: string, size: number): Generator<Uint8Array, void> {
  using file = disk().open(path);
  for (let left = size;;) {
    // Asking for a byte too many shows whether the file has grown.
    const buffer = new Uint8Array(Math.min(left, READ_BYTES) + 1);
    const length = file.readSync(buffer) ?? 0;
    if (length > left || (length === 0 && left > 0)) throw new Error("its size changed while it was being read");
    left -= length;
    if (length > 0) yield buffer.subarray(0, length);
    if (left === 0 && length < buffer.length) return;
  }
}

/** Finds the members of one archive. */
class Walk {
  readonly #job: Packing;
  readonly #root: string;
  /** The archive that is about to be replaced, if there is one. */
  readonly #old: { path: string; status?: Deno.FileInfo };
  /** For each file with hard links, the name under which it was packed. */
  readonly #firstNames = new Map<string, string>();

  constructor(job: Packing) {
    this.#job = job;
    this.#root = job.folder.absolute;
    this.#old = { path: job.archive.absolute, status: visibleStatus(job.archive.absolute) };
  }

  /** Parents come first, and names are sorted. A stack keeps the cost of an entry independent of its depth. */
  async *members(): AsyncGenerator<Member, void> {
    const { filter, prefix, declined } = this.#job;
    if (prefix) yield this.#member("", disk().stat(this.#root));
    const pending: string[] = [];
    await this.#list("", pending);
    for (let name; (name = pending.pop()) !== undefined;) {
      if (sliceIsOver()) await turn();
      if (filter && !await accepts("pack", filter, this.#given(name))) {
        declined.push(name);
        continue;
      }
      try {
        const status = disk().lstat(join(this.#root, name));
        if (this.#isArchive(name, status)) continue;
        if (status.isDirectory) await this.#list(name, pending);
        yield this.#member(name, status);
      } catch (error) {
        throw this.#at(name, error);
      }
    }
  }

  async #list(folder: string, pending: string[]): Promise<void> {
    const { filter, declined } = this.#job;
    const { entries, unusable } = listFolder(join(this.#root, folder));
    for (const name of unusable.map((name) => join(folder, name))) {
      if (!filter || await accepts("pack", filter, this.#given(name))) throw this.#at(name, new Error(BAD_NAME));
      declined.push(name);
    }
    for (const name of entries.map(({ name }) => name).sort().reverse()) pending.push(join(folder, name));
  }

  #isArchive(name: string, status: Deno.FileInfo): boolean {
    const old = this.#old;
    return old.status !== undefined && isSameEntry(join(this.#root, name), status, old.path, old.status);
  }

  #member(name: string, status: Deno.FileInfo): Member {
    const { prefix, reproducible } = this.#job;
    const path = join(this.#root, name);
    const { isFile, isDirectory, isSymlink, mode, mtime, uid, gid } = status;
    if (!isFile && !isDirectory && !isSymlink) {
      throw new Deno.errors.NotSupported("it is a FIFO, socket or device: leave it out with the option filter");
    }
    const usualMode = isSymlink ? 0o777 : isDirectory || (mode ?? 0) & 0o111 ? 0o755 : 0o644;
    const member: Member = {
      name: name ? join(prefix, name) : prefix,
      kind: isFile ? "file" : isDirectory ? "folder" : "link",
      size: isFile ? status.size : 0,
      target: isSymlink ? textOfLink(path) : undefined,
      mode: reproducible || mode === null ? usualMode : mode & 0o7777,
      mtime: reproducible ? FIXED_TIME : mtime ?? FIXED_TIME,
      uid: reproducible ? 0 : uid ?? 0,
      gid: reproducible ? 0 : gid ?? 0,
      chunks: () => this.#read(name, status.size),
    };
    if (!isFile || (status.nlink ?? 1) < 2 || reproducible || this.#job.format === "zip") return member;
    const identity = identityOf(path, status);
    const target = this.#firstNames.get(identity);
    if (target !== undefined) return { ...member, kind: "hard link", size: 0, target };
    this.#firstNames.set(identity, member.name);
    return member;
  }

  *#read(name: string, size: number): Generator<Uint8Array, void> {
    try {
      yield* chunksOfFile(join(this.#root, name), size);
    } catch (error) {
      throw this.#at(name, error);
    }
  }

  #given(name: string): string {
    return join(this.#job.folder.given, name);
  }

  #at(name: string, error: unknown): unknown {
    return atEntry(error, this.#job.action, this.#given(name));
  }
}

/** Deno gives U+FFFD for the bytes of a link's text that are not UTF-8, and then the text has another length. */
function textOfLink(path: string): string {
  const text = disk().readLink(path);
  const isAltered = text.includes("\ufffd") && new TextEncoder().encode(text).length !== disk().lstat(path).size;
  if (isAltered) throw new Error("its target is not valid UTF-8, so Deno cannot read it");
  return text;
}

/** What goes into the archive, in order. */
export function membersOf(job: Packing): AsyncGenerator<Member, void> {
  return new Walk(job).members();
}
