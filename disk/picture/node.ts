// The inodes of a picture. One that stands for something beneath, and has not been changed, is only an `origin`.

import { encodeUtf8, quote, stopped } from "../../host/mod.ts";
import { join } from "../path.ts";
import type { Content } from "./content.ts";

/** Where a node is on the disk beneath the picture. */
export interface Origin {
  readonly path: string;
  /** Missing if the script may not look. */
  readonly status?: Deno.FileInfo;
  /** Whether it lies in a real temporary, so that a change is made to it there, and not in the picture. */
  readonly isWritable: boolean;
}

/** The status of a node that the picture has made or changed. Times are in milliseconds. */
export interface Attributes {
  readonly dev: number;
  readonly ino: number;
  mode: number;
  uid: number | null;
  gid: number | null;
  nlink: number;
  atime: number;
  mtime: number;
  ctime: number;
  readonly birthtime: number;
}

interface Inode {
  origin?: Origin;
  attributes?: Attributes;
}

/** A regular file. */
export interface FileNode extends Inode {
  readonly kind: "file";
  /** It comes with the attributes. */
  content?: Content;
  /** How many times it is open. */
  handles: number;
  /** Whether its status has been asked for since it was last written. */
  wasSeen?: boolean;
}

/** A symbolic link. */
export interface LinkNode extends Inode {
  readonly kind: "link";
  readonly text: string;
}

/** A FIFO, a socket or a device. */
export interface SpecialNode extends Inode {
  readonly kind: "special";
}

/**
 * A folder, or something of unknown kind, which a path may pass through as if it were one. That is either unseen, which
 * means that it has an origin which the script may not read, or else has a `doubt`.
 */
export interface FolderNode extends Inode {
  readonly kind: "folder" | "unknown";
  parent?: FolderNode;
  name: string;
  /** What differs from the origin: new and changed nodes, the folders on the way to such, and `null` for what is gone. */
  readonly entries: Map<string, Node | null>;
  /** Subfolders of the origin that have been looked up before. */
  known?: Map<string, FolderNode>;
  /** The names of the temporaries in it. */
  claimed?: Set<string>;
  /** Those that are real, each with the path by which the script may write to it. */
  realTemporaries?: Map<string, string>;
  /** Why it is not known what else it holds. */
  doubt?: string;
  /** Whether it is only taken to exist. It cannot be listed, but as in any folder, a name that was not made is missing. */
  isAssumed?: boolean;
}

export type Node = FileNode | LinkNode | SpecialNode | FolderNode;

/** The bits of a mode that tell the kind. */
export const KIND_BITS = { file: 0o100000, folder: 0o040000, link: 0o120000 } as const;

/** Whether a path can pass through a node. */
export function mayHoldEntries(node: Node | null | undefined): node is FolderNode {
  return node?.kind === "folder" || node?.kind === "unknown";
}

/** Whether a node is one that the script may not look at. */
export function isUnseen(node: Node | undefined): boolean {
  return node?.kind === "unknown" && node.origin !== undefined;
}

/** The path of a folder, with no links in it. */
export function pathOfFolder({ parent, name }: FolderNode): string {
  return parent ? join(pathOfFolder(parent), name) : name;
}

/** The attributes that a node beneath starts with. */
export function attributesOf(status: Deno.FileInfo): Attributes {
  const [atime, mtime, ctime, birthtime] = [status.atime, status.mtime, status.ctime, status.birthtime].map(Number);
  const { dev, ino, mode, uid, gid, nlink } = status;
  return { dev, ino: ino ?? 0, mode: mode ?? 0o666, uid, gid, nlink: nlink ?? 1, atime, mtime, ctime, birthtime };
}

const BLOCK_BYTES = 4096;

/** The status of a node that has attributes. Asking for the size of unknown content throws. */
export function statusOf(node: Node, attributes: Attributes): Deno.FileInfo {
  const beneath = node.origin?.status;
  const size = node.kind === "file"
    ? node.content!.size
    : beneath?.size ?? (node.kind === "link" ? encodeUtf8(node.text).length : BLOCK_BYTES);
  const status: Deno.FileInfo = {
    ...attributes,
    isFile: node.kind === "file",
    isDirectory: node.kind === "folder",
    isSymlink: node.kind === "link",
    isBlockDevice: beneath?.isBlockDevice ?? false,
    isCharDevice: beneath?.isCharDevice ?? false,
    isFifo: beneath?.isFifo ?? false,
    isSocket: beneath?.isSocket ?? false,
    rdev: beneath?.rdev ?? 0,
    size,
    blksize: BLOCK_BYTES,
    blocks: Math.ceil(size / BLOCK_BYTES) * (BLOCK_BYTES / 512),
    atime: new Date(attributes.atime),
    mtime: new Date(attributes.mtime),
    ctime: new Date(attributes.ctime),
    birthtime: new Date(attributes.birthtime),
  };
  if (node.kind !== "file") return status;
  node.wasSeen = true;
  const { doubt } = node.content!;
  if (!doubt) return status;
  const get = (): never => {
    throw stopped(doubt);
  };
  return Object.defineProperty(status, "size", { get, enumerable: false });
}

/** Where a node is that only the disk beneath can answer for. Throws if it is unknown. */
export function pathBeneath(node: SpecialNode | FolderNode): string {
  if (node.origin) return node.origin.path;
  throw stopped(doubtAbout(node as FolderNode));
}

/** Why nothing is known of a node. */
export function doubtAbout({ doubt, origin }: FolderNode): string {
  return doubt ?? `it depends on ${quote(origin!.path)}, which the script may not read`;
}
