// Finds another name of a file that has been kept as a copy, so that it can come back as a hard link again.

import { ifPossible } from "../../host/mod.ts";
import { haveSameContent } from "../file_bytes.ts";
import { inodeOf } from "../identity.ts";
import { join, parentOf } from "../path.ts";
import { disk } from "../present.ts";
import { peek } from "../status.ts";

/** A search for other names gives up after this many entries. */
const MOST_SEARCHED = 100_000;

/** The names of files that have several. No system call lists them, so they are remembered, or else searched for. */
export class HardLinks {
  readonly #home: string;
  readonly #names = new Map<string, Set<string>>();
  /** For a file that has lost all its names: the inode of the copy that has taken its place. */
  readonly #successors = new Map<string, string>();
  readonly #searched = new Set<string>();

  /** `home` is the folder in which the transaction began. */
  constructor(home: string) {
    this.#home = home;
  }

  /** Remembers a name of a file. */
  note(path: string, status: Deno.FileInfo): void {
    const inode = inodeOf(status);
    this.#names.set(inode, (this.#names.get(inode) ?? new Set<string>()).add(path));
  }

  /** Remembers that the file at a path has taken the place of the one whose status was `original`. */
  noteRestored(path: string, status: Deno.FileInfo, original: Deno.FileInfo): void {
    this.note(path, status);
    this.#successors.set(inodeOf(original), inodeOf(status));
  }

  /** Another name of the file that was at `path`, and of which `copy` is a copy. */
  otherName(path: string, original: Deno.FileInfo, copy: string): string | undefined {
    const inode = this.#successors.get(inodeOf(original)) ?? inodeOf(original);
    let name = this.#presentName(inode);
    // A name that has gone shows that earlier searches are out of date.
    if (!name && this.#names.delete(inode)) this.#searched.clear();
    for (const folder of [parentOf(path), this.#home]) {
      if (name || this.#searched.has(folder)) continue;
      this.#search(folder, original.dev);
      name = this.#presentName(inode);
    }
    // The inode may have gone to another file since.
    return name && (original.isSymlink || haveSameContent(disk(), name, copy)) ? name : undefined;
  }

  #presentName(inode: string): string | undefined {
    return this.#names.get(inode)?.values().find((name) => ifPossible(() => inodeOf(disk().lstat(name))) === inode);
  }

  #search(top: string, device: number): void {
    this.#searched.add(top);
    const paths = [top];
    for (const path of paths) {
      peek(path, (disk) => {
        const status = disk.lstat(path);
        if (status.dev !== device) return;
        if (!status.isDirectory) return this.note(path, status);
        if (paths.length < MOST_SEARCHED) { for (const { name } of disk.readDir(path)) paths.push(join(path, name)); }
      });
    }
  }
}
