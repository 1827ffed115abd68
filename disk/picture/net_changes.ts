// What a picture comes to: the files in which it differs from the disk beneath, however it got there.

import { equals } from "@std/bytes/equals";
import { ifPossible } from "../../host/mod.ts";
import { readWhole } from "../file_bytes.ts";
import { join } from "../path.ts";
import { type FolderNode, isUnseen, mayHoldEntries, type Node } from "./node.ts";
import type { Picture } from "./picture.ts";

/** Absolute paths. A folder counts only if it is empty, or if its own mode or owner changes. Times do not count. */
export interface NetChanges {
  made: Change[];
  changed: Change[];
  removed: Change[];
  /** Made or changed, where the script may not look to tell which. */
  written: Change[];
}

/** One entry that differs. */
export interface Change {
  path: string;
  isFolder: boolean;
}

/** A larger file that has been replaced counts as changed, without being read. */
const MOST_COMPARED = 16 << 20;

/** Compares a picture with what is beneath it, but for temporaries and drafts. It visits only what has been touched. */
export function netChanges(picture: Picture): NetChanges {
  const { resolver, inodes: { beneath } } = picture.tree;
  const changes: NetChanges = { made: [], changed: [], removed: [], written: [] };
  // Nothing here may prompt or throw, since the script is ending.
  const lookBeneath = <T>(path: string, look: () => T): T | undefined => {
    try {
      return beneath.may("read", path) ? look() : undefined;
    } catch {
      return undefined;
    }
  };
  const listBeneath = (path: string): Deno.DirEntry[] => lookBeneath(path, () => [...beneath.readDir(path)]) ?? [];

  function noteRemoved(path: string, isFolder: boolean): void {
    const entries = isFolder ? listBeneath(path) : [];
    if (entries.length === 0) changes.removed.push({ path, isFolder });
    for (const { name, isDirectory } of entries) noteRemoved(join(path, name), isDirectory);
  }

  /** The names at which a folder may differ from the one that was at its path, if one was. */
  function namesToCompare(folder: FolderNode, path: string, wasFolder: boolean): string[] {
    const isInPlace = folder.origin?.path === path;
    const brought = folder.origin && !isInPlace ? listBeneath(folder.origin.path) : [];
    const replaced = wasFolder && !isInPlace && !folder.doubt ? listBeneath(path) : [];
    const names = new Set([...folder.entries.keys(), ...[...brought, ...replaced].map(({ name }) => name)]);
    return [...names].filter((name) => !folder.claimed?.has(name));
  }

  function compareEntries(folder: FolderNode, path: string, wasFolder: boolean): number {
    let count = 0;
    for (const name of namesToCompare(folder, path, wasFolder)) {
      const [node, inner] = [ifPossible(() => resolver.child(folder, name)), join(path, name)];
      const old = wasFolder ? lookBeneath(inner, () => beneath.lstat(inner)) : undefined;
      const isHidden = wasFolder && !old && !beneath.may("read", inner);
      if (node) compare(node, inner, old, isHidden);
      else if (old || isHidden) noteRemoved(inner, old?.isDirectory === true);
      if (node) count++;
    }
    return count;
  }

  function compare(node: Node, path: string, old: Deno.FileInfo | undefined, isHidden: boolean): void {
    const isInPlace = node.origin?.path === path;
    if (isInPlace && !node.attributes && !mayHoldEntries(node)) return;
    const isFolder = node.kind === "folder";
    if (old && node.kind !== "unknown" && old.isDirectory !== isFolder) {
      noteRemoved(path, old.isDirectory);
      old = undefined;
    }
    const held = mayHoldEntries(node)
      ? compareEntries(node, path, isInPlace || isHidden || old?.isDirectory === true)
      : 0;
    if (isUnseen(node) && isInPlace) return;
    if (old && differs(node, path, old)) changes.changed.push({ path, isFolder });
    if (!old && held === 0) changes[isHidden ? "written" : "made"].push({ path, isFolder });
  }

  function differs(node: Node, path: string, old: Deno.FileInfo): boolean {
    const now = node.attributes ?? node.origin?.status;
    if (!now || now.mode !== old.mode || now.uid !== old.uid || now.gid !== old.gid) return true;
    if (node.kind === "folder") return node.doubt !== undefined;
    if (node.kind === "link") return node.text !== lookBeneath(path, () => beneath.readLink(path));
    if (node.kind !== "file") return false;
    if (node.content?.doubt || (node.content ?? node.origin!.status!).size !== old.size) return true;
    return old.size > MOST_COMPARED ||
      !lookBeneath(path, () => equals(readWhole(beneath, path), readWhole(picture, path)));
  }

  compareEntries(resolver.root, resolver.root.name, true);
  for (const [path, folder] of resolver.behindLinks) compareEntries(folder, path, true);
  return changes;
}
