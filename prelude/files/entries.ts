// Creates and opens the entries of a folder.

import { attempt, codeOf, quote } from "../../host/errors.ts";
import { gate } from "../../host/gate/gate.ts";
import { isSeparator, type PathLike, pathOf } from "../../host/path.ts";
import { placeOf } from "../../host/place.ts";
import { onDemand } from "../../host/runtime.ts";
import { isDry } from "../../host/scope.ts";
import { danglingEnd } from "../../io/links.ts";
import { checkArity, checkFlag, type Hints, optionsIn, refuse } from "../../shell/checks.ts";
import { openFile } from "../../temp/scoped.ts";
import { changePath, checkNoOptions } from "./change.ts";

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
