// Puts into a picture what a dry run takes on trust, and tells what it cannot know.

import { ifPossible, ifPresent } from "../../host/mod.ts";
import { parentOf, trimEnd } from "../path.ts";
import { doubtAbout, isUnseen, mayHoldEntries } from "./node.ts";
import type { Tree } from "./tree.ts";

const WAYS_ON = "if it changes nothing, give it { harmless: true }, or else let { pretend } stand in for it";

/** What an action leaves at a path. */
export type Outcome = "file" | "folder" | "anything" | "nothing";

/** Why it is not known what is at a path, or with `content`, what a file there holds. `undefined` if it is known. */
export function doubtAt(
  tree: Tree,
  path: string,
  { follow, content }: { follow: boolean; content?: boolean },
): string | undefined {
  const node = ifPossible(() => tree.resolver.entryAt(path, follow).node);
  if (node?.kind === "unknown") return node.origin?.isWritable ? undefined : doubtAbout(node);
  return content && node?.kind === "file" ? node.content?.doubt : undefined;
}

/** Why something may exist, or be otherwise, though the picture does not show it. */
export function doubtAfter(skipped: string, waysOn: string = WAYS_ON): string {
  return `it depends on ${skipped}, which this dry run has skipped; ${waysOn}`;
}

/** Takes it that the last skipped command has made a missing folder, and those above it. */
export function assumeFolders(tree: Tree, path: string): void {
  const { resolver, inodes } = tree;
  if (parentOf(path) === path || ifPresent(() => resolver.existing(path, true))) return;
  assumeFolders(tree, parentOf(path));
  const entry = ifPresent(() => resolver.entryAt(path, true));
  if (entry?.name === undefined || entry.node) return;
  const { folder, name } = entry;
  tree.put({ ...entry, name }, {
    ...inodes.newFolder(folder, name, 0o777, doubtAfter(resolver.skipped!)),
    isAssumed: true,
  });
}

/** Takes it that an action has left something at a path, of which nothing more is known. */
export function assume(tree: Tree, path: string, outcome: Outcome, doubt: string): void {
  const { resolver, inodes } = tree;
  const follow = outcome === "file" || outcome === "folder";
  if (outcome !== "nothing" && !ifPresent(() => resolver.entryAt(path, follow))) {
    assume(tree, parentOf(path), "folder", doubt);
  }
  const found = ifPresent(() => resolver.entryAt(trimEnd(path), follow));
  if (!found) return;
  const { node } = found;
  // The path may end in a dot.
  const { folder, name } = mayHoldEntries(node) ? { folder: node.parent, name: node.name } : found;
  if (!folder || name === undefined) return;
  const entry = { ...found, folder, name };
  if (outcome === "nothing") return tree.remove(entry);
  if (outcome === "anything") return tree.put(entry, { kind: "unknown", name, entries: new Map(), doubt });
  if (outcome === "folder") {
    return isUnseen(node) ? undefined : tree.put(entry, inodes.newFolder(folder, name, 0o777, doubt));
  }
  if (node?.kind === "special") return;
  if (node?.kind !== "file" || node.origin?.isWritable) {
    return tree.put(entry, inodes.newFile(folder, 0o666, inodes.newContent(doubt)));
  }
  const attributes = tree.change({ ...entry, node });
  attributes.mtime = attributes.ctime;
  node.content!.forget(doubt);
}
