// Changes the entries of a picture's folders. In a real temporary it changes the disk too, so that the two agree.

import { ifPossible, ifPresent, stopped, tried } from "../../host/mod.ts";
import type { Disk } from "../disk.ts";
import { join } from "../path.ts";
import type { Inodes } from "./inodes.ts";
import { type Attributes, doubtAbout, type FolderNode, isUnseen, mayHoldEntries, type Node } from "./node.ts";
import { type Entry, Resolver, writablePathOf } from "./resolve.ts";

/** An entry that a call may make or remove. */
export type NamedEntry = Entry & { name: string };

/** The folders of a picture, and what is in them. */
export class Tree {
  readonly inodes: Inodes;
  readonly resolver: Resolver;
  /** The disk on which temporaries are real, if any are. */
  readonly real: Disk | undefined;

  constructor(inodes: Inodes, real: Disk | undefined) {
    this.inodes = inodes;
    this.resolver = new Resolver(this.inodes);
    this.real = real;
  }

  /** What a folder holds. */
  list(folder: FolderNode): Deno.DirEntry[] {
    const { origin, entries, doubt } = folder;
    if (doubt) throw stopped(doubt);
    const isAsBeneath = (name: string): boolean => !entries.has(name) || isUnseen(entries.get(name) ?? undefined);
    const listing = origin ? [...this.inodes.beneath.readDir(origin.path)].filter(({ name }) => isAsBeneath(name)) : [];
    for (const [name, node] of entries) {
      if (!node || isAsBeneath(name)) continue;
      // What might be a folder is listed as one, so that a walk stops there and does not pass it by.
      listing.push({
        name,
        isFile: node.kind === "file",
        isDirectory: mayHoldEntries(node),
        isSymlink: node.kind === "link",
      });
    }
    return listing;
  }

  /** Gives the attributes of a node that is about to change where it is. */
  change({ folder, name, node }: Entry & { node: Node }): Attributes {
    if (node.kind === "unknown") throw stopped(doubtAbout(node));
    if (mayHoldEntries(node)) attach(node);
    // A file in a real temporary, or one that is seen only through a link, is found again by its inode.
    else if (
      !node.attributes && !writablePathOf(folder, name!) && this.resolver.child(folder, name!)?.kind === node.kind
    ) {
      attach(folder).entries.set(name!, node);
    }
    return this.inodes.change(node);
  }

  /** Puts a node of the picture's own at an entry, in place of whatever is there. */
  put(entry: NamedEntry, node: Node): void {
    const { folder, name, node: old } = entry;
    if (old) this.#release(old);
    if (mayHoldEntries(node)) Object.assign(node, { parent: folder, name });
    this.#modified(folder).entries.set(name, node);
  }

  /** Removes an entry, with all that it holds. */
  remove(entry: NamedEntry): void {
    const { folder, name, node } = entry;
    const path = writablePathOf(folder, name);
    if (path) ifPresent(() => this.real!.remove(path, { recursive: true }));
    if (node) this.#release(node);
    this.#vacate(folder, name);
  }

  /** Moves a node to another entry, in place of whatever is there. */
  move(from: NamedEntry & { node: Node }, to: NamedEntry): void {
    const { node } = from;
    const [source, destination] = [from, to].map(({ folder, name }) => writablePathOf(folder, name));
    const isReal = source !== undefined && node.origin?.path === source;
    if (isReal && destination) {
      if (to.node && to.node.origin?.path !== destination) this.remove(to);
      this.real!.rename(source, destination);
      this.#vacate(to.folder, to.name);
      this.#vacate(from.folder, from.name);
      if (mayHoldEntries(node) && node.entries.size > 0) {
        this.put({ ...to, node: undefined }, movedTo(destination, node));
      }
      return;
    }
    const moved = isReal ? this.detached(node) : node;
    if (moved.kind !== "unknown") this.inodes.change(moved);
    if (source) this.remove({ ...from, node: undefined });
    else this.#vacate(from.folder, from.name);
    this.put(to, moved);
  }

  /** Takes what lies in a real temporary into memory, so that it can outlast that. */
  detached(node: Node): Node {
    if (!node.origin || (!node.origin.isWritable && mayHoldEntries(node))) return node;
    if (node.kind === "unknown") return { ...node, origin: undefined, doubt: doubtAbout(node) };
    if (node.kind === "folder") {
      for (const { name } of this.list(node)) {
        const child = this.resolver.child(node, name);
        if (child) this.put({ folder: node, name, node: undefined, wantsFolder: false }, this.detached(child));
      }
    }
    this.inodes.change(node);
    if (node.origin.isWritable) node.origin = undefined;
    return node;
  }

  #vacate(folder: FolderNode, name: string): void {
    const isHiding = !writablePathOf(folder, name) && this.resolver.original(folder, name) !== undefined;
    folder.known?.delete(name);
    if (isHiding) this.#modified(folder).entries.set(name, null);
    else if (folder.entries.delete(name)) this.#modified(folder);
  }

  /** Notes that a folder's entries change now. */
  #modified(folder: FolderNode): FolderNode {
    if (folder.kind === "folder" && !folder.origin?.isWritable) {
      const attributes = this.inodes.change(folder);
      attributes.mtime = attributes.ctime;
    }
    return attach(folder);
  }

  /** Takes a name from each file in a tree, which frees its memory, and which its other hard links show. */
  #release(top: Node): void {
    const folders: FolderNode[] = [];
    const release = (node: Node | undefined): void => {
      if (node?.kind === "file") this.inodes.unlink(node);
      if (mayHoldEntries(node)) folders.push(node);
    };
    release(top);
    for (const folder of folders) {
      const { origin, entries } = folder;
      // What cannot be listed holds nothing that the picture has seen.
      const listed = origin?.status && !origin.isWritable ? ifPossible(() => this.list(folder)) : undefined;
      for (const name of listed?.map(({ name }) => name) ?? entries.keys()) {
        tried(() => release(this.resolver.child(folder, name)));
      }
    }
    if (mayHoldEntries(top)) top.parent = undefined;
  }
}

/** Makes a folder, and those above it, part of the picture, so that a change in it is found again. */
export function attach(folder: FolderNode): FolderNode {
  for (let inner = folder; inner.parent && !inner.parent.entries.has(inner.name); inner = inner.parent) {
    inner.parent.entries.set(inner.name, inner);
  }
  return folder;
}

/** Follows a real folder, in which the picture has entries of its own, to its new path. */
function movedTo(path: string, folder: FolderNode): FolderNode {
  folder.origin = { ...folder.origin!, path };
  for (const [name, node] of folder.entries) {
    if (mayHoldEntries(node) && node.origin?.isWritable) movedTo(join(path, name), node);
  }
  return folder;
}
