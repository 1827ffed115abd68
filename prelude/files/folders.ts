// Makes folders.

import { type Action, disk, type PathLike, placeOf } from "../../disk/mod.ts";
import type { Hints } from "../../shell/mod.ts";
import { changePath, checkNoOptions } from "./change.ts";

const MODE_HINT = "call chmod afterwards";
const MKDIR_HINTS: Hints = { recursive: "use mktree", parents: "use mktree", mode: MODE_HINT };
const MAKES_PARENTS = "drop it, since mktree always creates the parents";
const MKTREE_HINTS: Hints = { recursive: MAKES_PARENTS, parents: MAKES_PARENTS, mode: MODE_HINT };

/** Creates one folder, and throws if it exists or its parent does not. Permissions: write to the path. */
export async function mkdir(path: PathLike): Promise<void> {
  checkNoOptions("mkdir", arguments, 1, MKDIR_HINTS);
  const place = placeOf("mkdir", path);
  const action: Action = { command: () => ["mkdir", place], target: place, leaves: "folder" };
  await changePath("create the folder", action, (name) => disk().mkdir(name));
}

/** Creates a folder and its missing parents, like `mkdir -p`. Permissions: write to the path. */
export async function mktree(path: PathLike): Promise<void> {
  checkNoOptions("mktree", arguments, 1, MKTREE_HINTS);
  const place = placeOf("mktree", path);
  // Deno would look for the folder before a final dot, and not create it.
  const create = (name: string): void => disk().mkdir(name.replace(/(\/+\.)+\/*$/, "/"), { recursive: true });
  const action: Action = { command: () => ["mkdir", "-p", place], target: place, leaves: "folder", makesParents: true };
  await changePath("create the folder", action, create);
}
