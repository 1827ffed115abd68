// Finds what a path names in a picture, one name at a time, as the kernel does.

import { encodeUtf8, isMissing, onWindows } from "../../host/mod.ts";
import { MOST_LINKS } from "../links.ts";
import { absolute, isAbsolute, isSeparator, isStep, join } from "../path.ts";
import { systemError } from "./errors.ts";
import type { Inodes } from "./inodes.ts";
import { type FolderNode, isUnseen, type LinkNode, mayHoldEntries, type Node, pathOfFolder } from "./node.ts";

const LONGEST_NAME = 255;
const LONGEST_PATH = 4095;
const SEPARATORS = onWindows ? /[/\\]/ : "/";

/** A name in a folder, and what it holds. A path that ends in `.` or `..`, or is the root, has no name. */
export interface Entry {
  readonly folder: FolderNode;
  readonly name: string | undefined;
  readonly node: Node | undefined;
  /** Whether the path, or the link that it ended in, has a final slash. */
  readonly wantsFolder: boolean;
}

/** Looks up paths. */
export class Resolver {
  readonly root: FolderNode;
  /** The folders that can be seen only through a link, by the path of that link. */
  readonly behindLinks: Map<string, FolderNode> = new Map();
  /** The last command that was skipped, which may be why something is missing. */
  skipped?: string;
  /** Whether a program has run, and so may have made links in a temporary where the script cannot see them. */
  programHasRun = false;
  readonly #inodes: Inodes;

  constructor(inodes: Inodes) {
    this.#inodes = inodes;
    const path = onWindows ? "" : "/";
    this.root = this.#loadTop(path) as FolderNode;
  }

  /** The entry for a path. Only its last name may be missing. With `follow`, a link there is followed too. */
  entryAt(path: string, follow: boolean): Entry {
    if (path === "") throw this.missing();
    if (isLongerThan(LONGEST_PATH, path)) throw systemError("ENAMETOOLONG");
    return this.#walk(this.root, absolute(path), follow, { links: 0 });
  }

  /** The entry for a path at which something must be. A final slash asks for a folder, and so follows a link. */
  existing(path: string, follow: boolean): Entry & { node: Node } {
    const entry = this.entryAt(path, follow || isSeparator(path.at(-1)));
    if (!entry.node) throw this.missing();
    if (entry.wantsFolder && !mayHoldEntries(entry.node)) throw systemError("ENOTDIR");
    return entry as Entry & { node: Node };
  }

  /** The error for a path at which nothing is. */
  missing(): Error {
    return systemError("ENOENT", this.skipped && `this dry run has skipped ${this.skipped}, which might have made it`);
  }

  /** What a folder holds under a name. */
  child(folder: FolderNode, name: string): Node | undefined {
    const own = folder.entries.get(name);
    return own === undefined ? this.original(folder, name) : own ?? undefined;
  }

  /** What a folder would hold under a name if the picture had not changed that. */
  original(folder: FolderNode, name: string): Node | undefined {
    const known = folder.known?.get(name);
    if (known) return known;
    if (isLongerThan(LONGEST_NAME, name)) throw systemError("ENAMETOOLONG");
    const { origin, doubt } = folder;
    if (doubt && !folder.isAssumed) return { kind: "unknown", parent: folder, name, entries: new Map(), doubt };
    if (!origin) return undefined;
    const writable = writablePathOf(folder, name);
    const path = writable ?? join(origin.path, name);
    // Whoever may read a folder is never asked about what it holds.
    const status = origin.status || this.#mayRead(path) ? this.#look(path) : undefined;
    if (status === null) return undefined;
    // A write must not get out of a temporary by a hard link, or by a link that the script cannot see.
    const isContained = status
      ? !status.isFile || (status.nlink ?? 1) === 1
      : !this.programHasRun || folder.realTemporaries?.has(name) === true;
    const node = this.#inodes.load({ path, status, isWritable: writable !== undefined && isContained }, folder, name);
    if (mayHoldEntries(node) && writable === undefined) (folder.known ??= new Map()).set(name, node);
    return node;
  }

  #walk(start: FolderNode, path: string, follow: boolean, count: { links: number }): Entry {
    const names = path.split(SEPARATORS).filter((name) => name !== "");
    const wantsFolder = isSeparator(path.at(-1));
    let entry: Entry = { folder: start, name: undefined, node: start, wantsFolder };
    for (const [index, name] of names.entries()) {
      const { node: folder } = entry;
      if (!mayHoldEntries(folder)) throw folder ? systemError("ENOTDIR") : this.missing();
      if (isStep(name)) {
        entry = { folder, name: undefined, node: name === ".." ? folder.parent ?? folder : folder, wantsFolder };
        continue;
      }
      entry = { folder, name, node: this.child(folder, name), wantsFolder };
      if (entry.node?.kind === "link" && (follow || index < names.length - 1)) {
        const end = this.#follow(entry, entry.node, count);
        entry = { ...end, wantsFolder: wantsFolder || end.wantsFolder };
      }
    }
    return entry;
  }

  #follow(entry: Entry, { text, origin, attributes }: LinkNode, count: { links: number }): Entry {
    if (++count.links > MOST_LINKS) throw systemError("ELOOP");
    const { folder } = entry;
    // The links under /proc lead to pipes and the like, which their text does not name.
    if (origin?.path.startsWith("/proc/")) return this.#behindLink(entry, origin.path);
    if (origin && !attributes && this.behindLinks.has(origin.path)) return this.#behindLink(entry, origin.path);
    const end = this.#walk(isAbsolute(text) ? this.root : folder, text, true, count);
    const isOutOfSight = mayHoldEntries(end.node) && isUnseen(end.node) && !end.node.known &&
      end.node.entries.size === 0;
    const isAsBeneath = origin && !attributes && (isAbsolute(text) || pathOfFolder(folder) === folder.origin?.path);
    return isOutOfSight && isAsBeneath && !end.node.origin!.isWritable ? this.#behindLink(entry, origin.path) : end;
  }

  /** Leaves a link to the system. Deno lets a script read through a link whatever that leads to. */
  #behindLink(entry: Entry, path: string): Entry {
    const known = this.behindLinks.get(path);
    if (known) return { ...entry, node: known };
    const node = this.#loadTop(path);
    if (mayHoldEntries(node)) this.behindLinks.set(path, node);
    return { ...entry, node };
  }

  /** The node for what a path leads to beneath, which has no folder above it in the picture. */
  #loadTop(path: string): Node {
    const status = this.#mayRead(path) && this.#look(path, "stat") || undefined;
    return this.#inodes.load({ path, status, isWritable: false }, undefined, path);
  }

  #mayRead(path: string): boolean {
    return this.#inodes.beneath.may("read", path);
  }

  /** The status of something beneath: `null` if it is missing, and `undefined` if Deno refuses to tell. */
  #look(path: string, call: "stat" | "lstat" = "lstat"): Deno.FileInfo | null | undefined {
    try {
      return this.#inodes.beneath[call](path);
    } catch (error) {
      if (isMissing(error)) return null;
      // Deno shows /dev and /proc only under --allow-all.
      if (error instanceof Deno.errors.NotCapable) return undefined;
      throw error;
    }
  }
}

/** The real path of a name in a folder, if it is a real temporary or lies in one. */
export function writablePathOf({ realTemporaries, origin }: FolderNode, name: string): string | undefined {
  return origin?.isWritable ? join(origin.path, name) : realTemporaries?.get(name);
}

function isLongerThan(bytes: number, text: string): boolean {
  return text.length * 3 > bytes && encodeUtf8(text).length > bytes;
}
