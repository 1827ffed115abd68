// Makes the nodes of a picture, and keeps one for each changed file, however many names it has.

import { ifPossible, isGranted } from "../../host/mod.ts";
import { ignore } from "../../shell/mod.ts";
import type { DiskReader } from "../disk.ts";
import { inodeOf } from "../identity.ts";
import { Content, type Memory, MOST_BYTES_PER_FILE, referenceTo, TOO_LARGE } from "./content.ts";
import {
  type Attributes,
  attributesOf,
  type FileNode,
  type FolderNode,
  KIND_BITS,
  type LinkNode,
  type Node,
  type Origin,
} from "./node.ts";

const SET_GROUP_ID = 0o2000;
/** Each picture is a device of its own, with a number that no real one has. */
let lastDevice = 2 ** 48;

/** Who makes new files. An id that is missing is taken from the folder. */
export interface User {
  uid?: number | null;
  gid?: number | null;
  umask: number;
}

/** The script's own user, as far as its permissions tell. */
function ownUser(): User {
  // Older Denos know no such permission as `umask`, and Windows has no mask.
  const mayAsk = (kind?: string): boolean => isGranted({ name: "sys", kind } as Deno.PermissionDescriptor);
  const ask = <T>(kind: "uid" | "gid" | "umask", call: () => T): T | undefined =>
    ifPossible(() => mayAsk() || mayAsk(kind) ? call() : undefined);
  return { uid: ask("uid", Deno.uid), gid: ask("gid", Deno.gid), umask: ask("umask", Deno.umask) ?? 0o022 };
}

/** The inode table of one picture. */
export class Inodes {
  readonly beneath: DiskReader;
  readonly now: () => number;
  /** The position that a write had reached when it last went past the limits. */
  lastOverflow = 0;
  readonly #memory: Memory = { used: 0 };
  readonly #device = ++lastDevice;
  readonly #user: User;
  #lastInode = 0;
  /** The files from beneath that are open or changed. */
  readonly #files = new Map<string, FileNode>();

  constructor(beneath: DiskReader, now: () => number, user: User = ownUser()) {
    this.#user = user;
    this.beneath = beneath;
    this.now = now;
  }

  /** The node for something beneath. */
  load(origin: Origin, parent: FolderNode | undefined, name: string): Node {
    const { status, path } = origin;
    if (!status || status.isDirectory) {
      return { kind: status ? "folder" : "unknown", origin, parent, name, entries: new Map() };
    }
    if (status.isSymlink) return { kind: "link", origin, text: this.beneath.readLink(path) };
    if (!status.isFile) return { kind: "special", origin };
    const known = origin.isWritable ? undefined : this.#files.get(keyOf(origin));
    if (known && !known.attributes) known.origin = origin;
    return known ?? { kind: "file", origin, handles: 0 };
  }

  newFile(folder: FolderNode, mode: number, content: Content = this.newContent()): FileNode {
    const attributes = this.#newAttributes(folder, KIND_BITS.file | mode & ~this.#user.umask);
    return { kind: "file", attributes, content, handles: 0 };
  }

  newLink(folder: FolderNode, text: string): LinkNode {
    return { kind: "link", attributes: this.#newAttributes(folder, KIND_BITS.link | 0o777), text };
  }

  newFolder(parent: FolderNode, name: string, mode: number, doubt?: string): FolderNode {
    const inherited = (ownerOf(parent).mode ?? 0) & SET_GROUP_ID;
    const attributes = this.#newAttributes(parent, KIND_BITS.folder | mode & ~this.#user.umask | inherited);
    return { kind: "folder", attributes, parent, name, entries: new Map(), doubt };
  }

  /** Empty content, or else unknown content. */
  newContent(doubt?: string): Content {
    return Object.assign(new Content(this.#memory), { doubt });
  }

  /** A copy of a file's content. It refers to what lies beneath, unless that is a temporary and will soon be gone. */
  contentOf({ content, origin }: FileNode): Content {
    if (content) return content.copy();
    const { path, status, isWritable } = origin!;
    if (!isWritable) return new Content(this.#memory, referenceTo(path, status!), status!.size);
    const loaded = this.newContent(status!.size > MOST_BYTES_PER_FILE ? TOO_LARGE : undefined);
    using file = this.beneath.open(path);
    const buffer = new Uint8Array(Math.min(status!.size, 1 << 20));
    for (let length; !loaded.doubt && (length = file.readSync(buffer));) {
      loaded.write(loaded.size, buffer.subarray(0, length), ignore);
    }
    return loaded;
  }

  /** Gives the attributes of a node that is about to change. From then on it no longer follows its origin. */
  change(node: Node): Attributes {
    if (!node.attributes) {
      if (node.kind === "file") {
        node.content = this.contentOf(node);
        if (!node.origin!.isWritable) this.#files.set(keyOf(node.origin!), node);
      }
      node.attributes = attributesOf(node.origin!.status!);
    }
    node.attributes.ctime = this.now();
    return node.attributes;
  }

  /** The node for a file that is being opened, which every name of the file then leads to. */
  hold(file: FileNode): void {
    if (file.handles++ === 0 && file.origin && !file.attributes) this.#files.set(keyOf(file.origin), file);
  }

  /** Notes that a file has been closed. */
  release(file: FileNode): void {
    if (--file.handles === 0 && !file.attributes) this.#files.delete(keyOf(file.origin!));
    freeIfUnused(file);
  }

  /** Notes that a file has lost one of its names. */
  unlink(file: FileNode): void {
    const { origin, attributes, handles } = file;
    if (origin?.isWritable && !attributes) return;
    // Nothing can reach it any more, so there is nothing to remember.
    if (!attributes && handles === 0 && (origin!.status!.nlink ?? 1) === 1) return;
    this.change(file).nlink--;
    freeIfUnused(file);
  }

  #newAttributes(folder: FolderNode, mode: number): Attributes {
    const owner = ownerOf(folder);
    const uid = this.#user.uid ?? owner.uid;
    const gid = (owner.mode ?? 0) & SET_GROUP_ID ? owner.gid : this.#user.gid ?? owner.gid;
    const [dev, ino, time] = [this.#device, ++this.#lastInode, this.now()];
    return { dev, ino, mode, uid, gid, nlink: 1, atime: time, mtime: time, ctime: time, birthtime: time };
  }
}

function ownerOf({ attributes, origin }: FolderNode): Pick<Deno.FileInfo, "uid" | "gid" | "mode"> {
  return attributes ?? origin?.status ?? { uid: null, gid: null, mode: null };
}

/** A text that all the names of a file beneath share. An inode number that Deno has rounded cannot serve. */
export function keyOf({ path, status }: Origin): string {
  return status?.ino && Number.isSafeInteger(status.ino) ? inodeOf(status) : path;
}

function freeIfUnused({ handles, attributes, content }: FileNode): void {
  if (handles === 0 && attributes?.nlink === 0) content!.clear();
}
