// How a picture differs from the disk beneath it.

import { ifPossible } from "../../host/mod.ts";
import { inodeOf } from "../identity.ts";
import { join } from "../path.ts";
import { isUnseen, mayHoldEntries, type Node } from "./node.ts";
import type { Tree } from "./tree.ts";

/** Whether a program, which sees the disk beneath, would find something else at a path or anywhere beneath it. */
export function differsAt({ resolver, inodes: { beneath } }: Tree, path: string): boolean {
  const node = ifPossible(() => resolver.existing(path, true).node);
  if (node && (!node.origin || isChanged(node))) return true;
  if (!beneath.may("read", path) || isUnseen(node)) return false;
  const status = ifPossible(() => beneath.stat(path));
  return (node?.origin?.status && inodeOf(node.origin.status)) !== (status && inodeOf(status));
}

function isChanged(node: Node | null): boolean {
  if (!node?.origin) return true;
  if (!mayHoldEntries(node)) return node.attributes !== undefined;
  const { origin, attributes, entries, claimed } = node;
  if (attributes && attributes.mode !== origin.status!.mode) return true;
  // Drafts and other temporaries are no change that a program could miss.
  return entries.entries().filter(([name]) => !claimed?.has(name)).some(([name, child]) =>
    isChanged(child) || (!child!.origin!.isWritable && child!.origin!.path !== join(origin.path, name))
  );
}
