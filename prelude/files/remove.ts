// Removes files, folders and trees.

import {
  type Action,
  disk,
  isSeparator,
  type Line,
  type PathLike,
  type Place,
  placeOf,
  trimEnd,
} from "../../disk/mod.ts";
import { isMissing } from "../../host/mod.ts";
import { checkFlag, type Hints, optionsIn } from "../../shell/mod.ts";
import { changePath, checkNamesEntry, checkNoOptions } from "./change.ts";
import { checkSpelling, makeEmpty, withObstacle } from "./remove_tree.ts";

const FORCE_HINT = "write { force: true }";
const RM_HINTS: Hints = { recursive: "use rmtree", ignoreMissing: FORCE_HINT };
const RMTREE_HINTS: Hints = { recursive: "drop it, since rmtree always is", ignoreMissing: FORCE_HINT };
const RMDIR_HINTS: Hints = {
  recursive: "use rmtree",
  force: "use rmtree(path, { force: true }), or ask testdir first",
};
const EMPTY_HINTS: Hints = {
  recursive: "drop it, since emptyDir always is",
  force: "drop it: a missing folder is made",
};

/** Options of `rm` and `rmtree`. */
export interface RemoveOptions {
  /** A missing path is no error. */
  force?: boolean;
}

function isForced(who: string, given: IArguments, hints: Hints): boolean {
  const { force } = optionsIn<RemoveOptions>(who, given, 1, ["force"], hints);
  checkFlag(`The force of ${who}`, force);
  return force === true;
}

/** The place without a final slash, after which the system would follow a link. */
function entryAt(place: Place): Place {
  return place.at(trimEnd(place.given));
}

function removing(target: Place, command: () => Line): Action {
  return { command, target, leaves: "nothing" };
}

function removeFile(path: string): void {
  if (disk().lstat(trimEnd(path)).isDirectory) {
    throw new Deno.errors.IsADirectory("it is a directory: use rmdir if it is empty, or rmtree");
  }
  if (isSeparator(path.at(-1))) throw new Deno.errors.NotADirectory("it is not a directory: drop the final slash");
  disk().remove(path);
}

/**
 * Removes a file or a link. It throws for a folder, and without `force` for a missing path.
 *
 * Permissions: read and write to the path.
 *
 * @example
 * ```ts
 * import { rm } from "@terrapin/shell";
 *
 * await rm("server.pid", { force: true });
 * ```
 */
export function rm(path: PathLike, options?: RemoveOptions): Promise<void>;
/** The form that serves as a callback. Permissions: read and write to the path. */
export function rm(path: PathLike): Promise<void>;
export async function rm(path: PathLike): Promise<void> {
  const [force, place] = [isForced("rm", arguments, RM_HINTS), placeOf("rm", path)];
  await changePath("remove", removing(place, () => force ? ["rm", "-f", place] : ["rm", place]), (name) => {
    try {
      removeFile(name);
    } catch (error) {
      if (!force || !isMissing(error)) throw error;
    }
  });
}

/** Removes an empty folder. Permissions: read and write to the path. */
export async function rmdir(path: PathLike): Promise<void> {
  checkNoOptions("rmdir", arguments, 1, RMDIR_HINTS);
  const place = placeOf("rmdir", path);
  if (place.given !== "") checkNamesEntry("remove the folder", place);
  await changePath("remove the folder", removing(place, () => ["rmdir", place]), (name) => {
    if (!disk().lstat(trimEnd(name)).isDirectory) {
      throw new Deno.errors.NotADirectory("it is not a directory: use rm");
    }
    disk().remove(trimEnd(name));
  });
}

/**
 * Removes a folder with all that it holds, or a file, like `rm -r`. A link is removed, and never what it points to. The
 * empty string, the root, and a path that ends in `.` or `..` are refused, even with `force`.
 *
 * Permissions: write to the path. With read too, an error names the entry that could not be removed.
 *
 * @example
 * ```ts
 * import { rmtree } from "@terrapin/shell";
 *
 * await rmtree("dist", { force: true });
 * ```
 */
export function rmtree(path: PathLike, options?: RemoveOptions): Promise<void>;
/** The form that serves as a callback. Permissions: write to the path. */
export function rmtree(path: PathLike): Promise<void>;
export async function rmtree(path: PathLike): Promise<void> {
  const [force, place] = [isForced("rmtree", arguments, RMTREE_HINTS), placeOf("rmtree", path)];
  checkNamesEntry("remove the tree", place);
  const entry = entryAt(place);
  await changePath("remove the tree", removing(entry, () => ["rm", force ? "-rf" : "-r", entry]), async (name) => {
    try {
      checkSpelling(place, name);
      await disk().removeTree(name);
    } catch (error) {
      if (!isMissing(error)) throw withObstacle(error, entry.given, name);
      if (!force) throw error;
    }
  });
}

/**
 * Removes all that a folder holds, or creates the folder, with its parents, if it is missing. The folder itself stays,
 * with its mode. A link or a file is refused, and so is a folder that holds the running script, and any path that
 * `rmtree` refuses.
 *
 * Permissions: read and write to the path.
 *
 * @example
 * ```ts
 * import { emptyDir } from "@terrapin/shell";
 *
 * await emptyDir("dist");
 * ```
 */
export async function emptyDir(path: PathLike): Promise<void> {
  checkNoOptions("emptyDir", arguments, 1, EMPTY_HINTS);
  const place = entryAt(placeOf("emptyDir", path));
  checkNamesEntry("empty the folder", place);
  // `find` takes these names for a part of its expression.
  const start = /^[!(),]/.test(place.given) ? place.at(`./${place.given}`) : place;
  const command = (): Line => ["mkdir", "-p", place, { syntax: "&&" }, "find", start, "-mindepth", "1", "-delete"];
  await changePath(
    "empty the folder",
    { command, target: place, leaves: "folder", makesParents: true },
    () => makeEmpty(place.given, place.absolute),
  );
}
