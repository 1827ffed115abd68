// The temporaries of a picture. One is real where the script may write, so that harmless commands can work in it.

import { ifPossible, ifPresent } from "../../host/mod.ts";
import type { Claim } from "../disk.ts";
import { nameOf, parentOf, trimEnd } from "../path.ts";
import { assumeFolders } from "./assume.ts";
import { type FolderNode, mayHoldEntries, type Node } from "./node.ts";
import { writablePathOf } from "./resolve.ts";
import type { NamedEntry, Tree } from "./tree.ts";

/** Where a picture puts temporaries if no variable says so. */
export function temporaryFolderOf({ real }: Tree): string {
  const usual = "/tmp";
  // Deno tells where the folder is only by writing there, and on a terminal would ask for the permission.
  const wouldAsk = Deno.build.os === "linux" && !real?.may("write", usual) && Deno.stdin.isTerminal();
  try {
    return !real || wouldAsk ? usual : real.temporaryFolder();
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) return usual;
    throw error;
  }
}

/** Whether a path leads to the same folder on the real disk as in the picture. */
function isReallyThere({ real }: Tree, folder: FolderNode, path: string): boolean {
  const origin = folder.origin?.path;
  return origin === trimEnd(path) ||
    (origin !== undefined && real!.may("read", path) && ifPresent(() => real!.realPath(path)) === origin);
}

/** The folder for a temporary that was asked for in `path`: another one, if that can be real and `path` is not. */
export function standInFor(tree: Tree, path: string): string {
  const { real, resolver } = tree;
  const folderAt = (path: string): Node | undefined => ifPresent(() => resolver.existing(path, true).node);
  if (resolver.skipped) assumeFolders(tree, path);
  const folder = folderAt(path);
  if (!real?.may("write", path) || !mayHoldEntries(folder) || isReallyThere(tree, folder, path)) return path;
  for (let near = parentOf(path); !real.may("write") && real.may("write", near); near = parentOf(near)) {
    const above = folderAt(near);
    if (mayHoldEntries(above) && isReallyThere(tree, above, near)) return near;
  }
  const system = temporaryFolderOf(tree);
  return real.may("write", system) ? system : path;
}

/** Does the work of `Disk.claim`. A draft is real if its target is. */
export function claimIn(tree: Tree, path: string, target: string | undefined): Claim {
  const { real, resolver } = tree;
  const { folder, name } = resolver.entryAt(path, false) as NamedEntry;
  const mayBeReal = target === undefined || folder.realTemporaries?.has(nameOf(target));
  const isReal = mayBeReal && !folder.origin?.isWritable && real?.may("write", path) &&
    isReallyThere(tree, folder, parentOf(path));
  const realClaim = isReal ? real!.claim(path, target) : undefined;
  if (isReal) {
    folder.known?.delete(name);
    (folder.realTemporaries ??= new Map()).set(name, path);
  }
  (folder.claimed ??= new Set()).add(name);
  let isKept = false;
  return {
    isReal: realClaim?.isReal === true,
    keep(): boolean {
      isKept = true;
      folder.claimed!.delete(name);
      return !isReal;
    },
    discard(): void {
      folder.claimed!.delete(name);
      const entry = { folder, name, node: ifPossible(() => resolver.child(folder, name)), wantsFolder: false };
      // A dry run leaves nothing behind, so what is kept lives on in the picture.
      const kept = isKept && entry.node ? ifPossible(() => tree.detached(entry.node!)) : undefined;
      realClaim?.discard();
      if (!kept && entry.node) tree.remove(entry);
      folder.realTemporaries?.delete(name);
      folder.entries.delete(name);
      if (kept) tree.put({ ...entry, node: undefined }, kept);
    },
  };
}

/** Whether a change at a path stays within a temporary. With `follow`, a link there is followed. */
export function isInTemporary(tree: Tree, path: string, follow: boolean): boolean {
  const entry = ifPossible(() => tree.resolver.entryAt(path, follow));
  // What is beneath a missing folder is where that folder would be.
  if (!entry) return parentOf(path) !== path && nameOf(path) !== ".." && isInTemporary(tree, parentOf(path), true);
  const { node } = entry;
  if (follow && node?.origin && !node.origin.isWritable && writablePathOf(entry.folder, entry.name ?? "")) return false;
  let [folder, name] = entry.name === undefined
    ? [(node as FolderNode).parent, (node as FolderNode).name]
    : [entry.folder, entry.name];
  for (; folder; [folder, name] = [folder.parent, folder.name]) {
    if (folder.claimed?.has(name)) return true;
  }
  return false;
}
