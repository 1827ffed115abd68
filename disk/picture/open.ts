// What opening a path does in a picture.

import { type Disk, opensToWrite } from "../disk.ts";
import { isSeparator } from "../path.ts";
import { systemError } from "./errors.ts";
import { MemoryFile } from "./memory_file.ts";
import { doubtAbout, type FileNode, pathBeneath } from "./node.ts";
import { writablePathOf } from "./resolve.ts";
import type { NamedEntry, Tree } from "./tree.ts";

/** A file that is to be opened for real: one in a real temporary, or a special or unseen one for reading. */
export interface RealFile {
  disk: Pick<Disk, "open" | "openAsync">;
  path: string;
  /** Whether it may be a FIFO or a device. */
  mayWait: boolean;
}

/** Opens a file of the picture, or tells which real one is meant. */
export function openIn(tree: Tree, path: string, options: Deno.OpenOptions): MemoryFile | RealFile {
  const { inodes, resolver, real } = tree;
  const { create, createNew, write, append } = options;
  const writes = opensToWrite(options);
  if (writes && !write && !append) throw systemError("EINVAL");
  const entry = create || createNew
    ? resolver.entryAt(path, !createNew && !isSeparator(path.at(-1)))
    : resolver.existing(path, true);
  const { folder, name, node } = entry;
  if ((create || createNew) && entry.wantsFolder) throw systemError("EISDIR");
  if (createNew && node && node.kind !== "unknown") throw systemError("EEXIST");

  const mayWait = node?.kind === "special" || node?.kind === "unknown";
  const realPath = node ? node.origin?.isWritable && node.origin.path : writablePathOf(folder, name!);
  if (realPath) return { disk: real!, path: realPath, mayWait };
  if (mayWait && !writes) return { disk: inodes.beneath, path: pathBeneath(node), mayWait };
  if (writes && (node?.kind === "folder" || name === undefined)) throw systemError("EISDIR");

  const opened = node && !mayWait ? node : newFileAt(tree, entry as NamedEntry, options);
  return new MemoryFile(inodes, opened, options, () => tree.change({ ...entry, node: opened }));
}

function newFileAt(tree: Tree, entry: NamedEntry, { createNew, mode = 0o666 }: Deno.OpenOptions): FileNode {
  const { folder, node } = entry;
  const doubt = node?.kind === "unknown" && !createNew ? doubtAbout(node) : undefined;
  const file = tree.inodes.newFile(folder, mode, tree.inodes.newContent(doubt));
  // What is written to a device or a FIFO goes to a file without a name.
  if (node?.kind === "special") file.attributes!.nlink = 0;
  else tree.put(entry, file);
  return file;
}
