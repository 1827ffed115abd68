// What a mirror has to do. All of it is known before anything changes.

import type { Transfer } from "../checks.ts";

/** One call of `mirror`. */
export interface MirrorJob extends Transfer {
  deletes: boolean;
  compare: "time" | "content";
}

/** A path in the source, and its counterpart in the destination. */
export interface Paths {
  from: string;
  to: string;
}

export type Kind = "file" | "folder" | "link" | "special";

/** An entry of the source that the destination must catch up with. */
export interface Change extends Paths {
  kind: Kind;
  /** The kind of what the destination has there, if anything. */
  old?: Kind;
  /** The most that differs. A `"status"` is a time or an owner, or for a folder only what it holds. */
  differs: "content" | "mode" | "status";
}

/** An entry that only the destination has. Nothing is at `from`. */
export interface Extra extends Paths {
  /** `undefined` if its name cannot be used. */
  inode: string | undefined;
  isFolder: boolean;
  inner: Extra[];
  /** Whether it is a folder that stays for the sake of something in it that the filter has declined. */
  stays: boolean;
}

export interface Plan {
  /** A folder comes before what it holds. */
  changes: Change[];
  /** What is to be deleted. */
  extras: Extra[];
  /** The files and links that take the place of a folder, and so must wait until its entries have been deleted. */
  lastChanges: Change[];
  /** The unfinished copies of a run that was killed. */
  drafts: Extra[];
}

export function kindOf({ isFile, isDirectory, isSymlink }: Deno.FileInfo): Kind {
  return isFile ? "file" : isDirectory ? "folder" : isSymlink ? "link" : "special";
}

/** Whether a name is one that `beside` gives to a draft. */
export function isDraft(name: string): boolean {
  return /^\.terrapin-[0-9a-f]{16}\.tmp$/.test(name);
}

/** Every entry that goes with an extra. A folder comes before what it holds. */
export function allOf(extra: Extra): Extra[] {
  return [...extra.stays ? [] : [extra], ...extra.inner.flatMap(allOf)];
}
