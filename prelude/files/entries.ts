// Creates, opens and removes the entries of a folder.

import {
  danglingEnd,
  gate,
  isSeparator,
  type PathLike,
  pathOf,
  type Place,
  placeOf,
  trimEnd,
  visibleStatus,
} from "../../disk/mod.ts";
import { attempt, codeOf, isDry, isMissing, onDemand, quote } from "../../host/mod.ts";
import { checkArity, checkFlag, type Hints, optionsIn, refuse } from "../../shell/mod.ts";
import { openFile } from "../../temp/scoped.ts";
import { changePath, checkNamesEntry, checkNoOptions } from "./change.ts";

const links = onDemand(() => import("./make_link.ts"));

const MODE_HINT = "call chmod afterwards";
const MKDIR_HINTS: Hints = { recursive: "use mktree", parents: "use mktree", mode: MODE_HINT };
const MAKES_PARENTS = "drop it, since mktree always creates the parents";
const MKTREE_HINTS: Hints = { recursive: MAKES_PARENTS, parents: MAKES_PARENTS, mode: MODE_HINT };
const TIME_HINT = "write { time: date }, which sets both times";
const TOUCH_HINTS: Hints = { date: TIME_HINT, mtime: TIME_HINT, atime: TIME_HINT, parents: "call mktree first" };
const SYMLINK_HINTS: Hints = { overwrite: "write { force: true }", type: "drop it", kind: "drop it" };

/** Options of `touch`. */
export interface TouchOptions {
  /** The time to set, in place of now. */
  time?: Date;
}

/** Options of `symlink`. */
export interface SymlinkOptions {
  /** Replaces a link or a file at the path, in one step. A folder is never replaced. */
  force?: boolean;
}

/** Creates one folder, and throws if it exists or its parent does not. Permissions: write to the path. */
export async function mkdir(path: PathLike): Promise<void> {
  checkNoOptions("mkdir", arguments, 1, MKDIR_HINTS);
  const place = placeOf("mkdir", path);
  await changePath(place, "create the folder", "entry", ["mkdir", place], (name) => gate.mkdirSync(name));
}

/** Creates a folder and its missing parents, like `mkdir -p`. Permissions: write to the path. */
export async function mktree(path: PathLike): Promise<void> {
  checkNoOptions("mktree", arguments, 1, MKTREE_HINTS);
  const place = placeOf("mktree", path);
  // Deno would look for the folder before a final dot, and not create it.
  const create = (name: string): void => gate.mkdirSync(name.replace(/(\/+\.)+\/*$/, "/"), { recursive: true });
  await changePath(place, "create the folder", "entry", ["mkdir", "-p", place], create);
}

function setTimes(path: string, time: Date): void {
  try {
    gate.utimeSync(path, time, time);
  } catch (error) {
    if (codeOf(error) !== "EPERM") throw error;
    const cause = "operation not permitted: Deno can set a file's times only for its owner, even to the present";
    throw Object.assign(new Deno.errors.PermissionDenied(cause), { code: "EPERM" });
  }
}

/**
 * Sets a file's times to now or to `time`, and creates it empty if it is missing. The user must own the file.
 *
 * Permissions: write to the path.
 *
 * @example
 * ```ts
 * import { datefile, touch } from "@terrapin/shell";
 *
 * await touch("build.stamp", { time: await datefile("main.c") });
 * ```
 */
export function touch(path: PathLike, options?: TouchOptions): Promise<void>;
/** The form that serves as a callback. Permissions: write to the path. */
export function touch(path: PathLike): Promise<void>;
export async function touch(path: PathLike): Promise<void> {
  if (arguments[1] instanceof Date) refuse("touch", "an object of options", arguments[1], TIME_HINT);
  const { time } = optionsIn<TouchOptions>("touch", arguments, 1, ["time"], TOUCH_HINTS);
  if (time !== undefined && !(time instanceof Date && !Number.isNaN(time.getTime()))) {
    refuse("The time of touch", "a valid Date", time);
  }
  const place = placeOf("touch", path);
  await changePath(place, "touch", "target", ["touch", ...time ? ["-d", time.toISOString()] : [], place], (name) => {
    try {
      setTimes(name, time ?? new Date());
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound) || isSeparator(name.at(-1))) throw error;
      gate.openSync(danglingEnd(name) ?? name, { append: true, create: true }).close();
      if (time) setTimes(name, time);
    }
  });
}

/**
 * Creates a symbolic link at `path`. A relative `target` is read from the link's folder, as with `ln -s`.
 *
 * Permissions: `--allow-read` and `--allow-write` with no list, since Deno lets no narrower script make links.
 *
 * @example
 * ```ts
 * import { symlink } from "@terrapin/shell";
 *
 * await symlink("releases/1.2", "current", { force: true });
 * ```
 */
export function symlink(target: PathLike, path: PathLike, options?: SymlinkOptions): Promise<void>;
/** The form that serves as a callback. Permissions: `--allow-read` and `--allow-write` with no list. */
export function symlink(target: PathLike, path: PathLike): Promise<void>;
export async function symlink(target: PathLike, path: PathLike): Promise<void> {
  const { force } = optionsIn<SymlinkOptions>("symlink", arguments, 2, ["force"], SYMLINK_HINTS);
  checkFlag("The force of symlink", force);
  const [text, place] = [pathOf("symlink", target), placeOf("symlink", path)];
  const verb = `create a link to ${quote(text)} at`;
  if (!force && !isDry()) return await changePath(place, verb, "entry", [], (name) => gate.symlinkSync(text, name));
  const fixed = attempt(`${verb} ${place}`, () => place.absolute);
  await (await links()).makeLink(text, place, fixed, verb, force === true);
}

/**
 * Opens a file for reading.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { inhandle, readonly } from "@terrapin/shell";
 *
 * using file = await readonly("app.log");
 * const firstLine = await inhandle(file).first();
 * ```
 */
export async function readonly(path: PathLike): Promise<Deno.FsFile> {
  checkArity("readonly", arguments, 1);
  return await openFile("readonly", path, "read");
}

/** Opens a file for writing, after emptying or creating it. Permissions: write to the file. */
export async function writeonly(path: PathLike): Promise<Deno.FsFile> {
  checkArity("writeonly", arguments, 1);
  return await openFile("writeonly", path, "write");
}

/** Opens a file for appending, and creates it if it is missing. Permissions: write to the file. */
export async function appendonly(path: PathLike): Promise<Deno.FsFile> {
  checkArity("appendonly", arguments, 1);
  return await openFile("appendonly", path, "append");
}

const trees = onDemand(() => import("./remove_tree.ts"));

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

function removeFile(path: string): void {
  if (Deno.lstatSync(trimEnd(path)).isDirectory) {
    throw new Deno.errors.IsADirectory("it is a directory: use rmdir if it is empty, or rmtree");
  }
  if (isSeparator(path.at(-1))) throw new Deno.errors.NotADirectory("it is not a directory: drop the final slash");
  gate.removeSync(path);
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
  await changePath(place, "remove", "entry", force ? ["rm", "-f", place] : ["rm", place], (name) => {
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
  await changePath(place, "remove the folder", "entry", ["rmdir", place], (name) => {
    if (!Deno.lstatSync(trimEnd(name)).isDirectory) {
      throw new Deno.errors.NotADirectory("it is not a directory: use rm");
    }
    gate.removeSync(trimEnd(name));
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
  // With its slash, a file is refused by the printed command too.
  const shown = isDry() && visibleStatus(entry.path)?.isFile ? place : entry;
  await changePath(entry, "remove the tree", "entry", ["rm", force ? "-rf" : "-r", shown], async (name) => {
    const isPlain = entry.given === place.given && !place.given.includes("/../");
    const fixed = isPlain ? name : entry.absolute;
    try {
      if (!isPlain) await trees().then(({ checkSpelling }) => checkSpelling(place, fixed));
      await gate.remove(fixed, { recursive: true });
    } catch (error) {
      if (!isMissing(error)) throw (await trees()).withObstacle(error, entry.given, fixed);
      if (!force) throw error;
    }
  });
}

/**
 * Removes all that a folder holds, or creates the folder, with its parents, if it is missing. The folder itself stays,
 * with its mode. A link or a file is refused, and so is any path that `rmtree` refuses.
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
  const command = ["mkdir", "-p", place, { syntax: "&&" }, "find", start, "-mindepth", "1", "-delete"];
  await changePath(place, "empty the folder", "entry", command, async () => {
    const fixed = place.absolute;
    await (await trees()).makeEmpty(place.given, fixed);
  });
}
