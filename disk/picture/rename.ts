import { isBeneath, join } from "../path.ts";
import { systemError } from "./errors.ts";
import { keyOf } from "./inodes.ts";
import { mayHoldEntries, type Node, pathOfFolder } from "./node.ts";
import type { Tree } from "./tree.ts";

/** Renames in a picture, and refuses what Linux refuses, in the same order. */
export function renameIn(tree: Tree, from: string, to: string): void {
  const { resolver } = tree;
  const [source, destination] = [resolver.entryAt(from, false), resolver.entryAt(to, false)];
  if (source.name === undefined || destination.name === undefined) throw systemError("EBUSY");
  const [{ node }, { node: old }] = [source, destination];
  if (!node) throw resolver.missing();
  if (old && isSameNode(node, old)) return;
  if (mayHoldEntries(node)) {
    const newPath = join(pathOfFolder(destination.folder), destination.name);
    if (isBeneath(newPath, pathOfFolder(node))) throw systemError("EINVAL");
    if (node.kind === "folder" && old && !mayHoldEntries(old)) throw systemError("ENOTDIR");
    if (old?.kind === "folder" && tree.list(old).length > 0) throw systemError("ENOTEMPTY");
  } else {
    if (source.wantsFolder || destination.wantsFolder) throw systemError("ENOTDIR");
    if (old?.kind === "folder") throw systemError("EISDIR");
  }
  tree.move({ ...source, name: source.name, node }, { ...destination, name: destination.name });
}

function isSameNode(a: Node, b: Node): boolean {
  return a === b || (a.origin !== undefined && b.origin !== undefined && keyOf(a.origin) === keyOf(b.origin));
}
