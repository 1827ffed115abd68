import type { PathLike } from "../../disk/mod.ts";
import { type Hints, optionsIn } from "../../shell/mod.ts";
import type { Transfer } from "./checks.ts";
import { runTransfer } from "./run_transfer.ts";
import { transfer } from "./transfer.ts";

/** Options of `mv`. */
export interface MoveOptions {
  /** With `false`, anything at the destination is left alone, and `Deno.errors.AlreadyExists` is thrown. */
  overwrite?: boolean;
}

/** Options of `cp`. */
export interface CopyOptions extends MoveOptions {
  /** Gives the copy the access and modification times of its source, to the millisecond. */
  preserveTimestamps?: boolean;
}

/** Options of `cptree` and `cptreeL`. */
export interface CopyTreeOptions extends CopyOptions {
  /** Gets each path beneath the source, and says whether to copy it. A folder that it declines is never read. */
  filter?: (path: string) => boolean | PromiseLike<boolean>;
}

const NO_OVERWRITING = "write { overwrite: false }";
const HINTS: Hints = {
  noClobber: NO_OVERWRITING,
  clobber: NO_OVERWRITING,
  errorOnExist: NO_OVERWRITING,
  force: `overwriting is the default; to forbid it, ${NO_OVERWRITING}`,
  parents: "call mktree first",
  recursive: "cptree and mv take whole folders, with no option",
  dereference: "cptreeL copies what links point to",
  preserve: "a copy takes { preserveTimestamps: true }, and keeps modes anyway",
};

async function start(
  who: Transfer["who"],
  verb: string,
  given: IArguments,
  known: (keyof CopyTreeOptions)[],
): Promise<void> {
  await runTransfer(who, verb, given, optionsIn<CopyTreeOptions>(who, given, 2, known, HINTS), transfer);
}

/**
 * Copies a file to the path `to`, or into the folder `to` if that ends in a slash. A new file gets the mode of the
 * source. An existing one keeps its own, and is replaced only once the copy is complete. Copying a file onto itself is
 * refused.
 *
 * Permissions: read to `from`, and read and write to the folder of `to`.
 *
 * @example
 * ```ts
 * import { cp } from "@terrapin/shell";
 *
 * await cp("config.json", "backup/");
 * await cp("config.sample.json", "config.json", { overwrite: false });
 * ```
 */
export function cp(from: PathLike, to: PathLike, options?: CopyOptions): Promise<void>;
/** The form that serves as a callback. Permissions: the same. */
export function cp(from: PathLike, to: PathLike): Promise<void>;
export function cp(): Promise<void> {
  return start("cp", "copy", arguments, ["overwrite", "preserveTimestamps"]);
}

/**
 * Makes `to` a copy of the folder `from`, with modes and links. If `to` exists, the copy is merged into it. What cannot
 * be copied (a FIFO, a socket, a device, a name that is not UTF-8) is named in an error once the rest is done.
 *
 * Permissions: read to both, and write to `to`. Copying a link needs `--allow-read` and `--allow-write` with no list.
 *
 * @example
 * ```ts
 * import { cptree } from "@terrapin/shell";
 *
 * await cptree("public", "dist/public", { filter: (path) => !path.endsWith(".psd") });
 * ```
 */
export function cptree(from: PathLike, to: PathLike, options?: CopyTreeOptions): Promise<void>;
/** The form that serves as a callback. Permissions: the same. */
export function cptree(from: PathLike, to: PathLike): Promise<void>;
export function cptree(): Promise<void> {
  return start("cptree", "copy the tree", arguments, ["overwrite", "preserveTimestamps", "filter"]);
}

/**
 * Like `cptree`, but copies what each link points to. A dangling link or a cycle is named in the error.
 *
 * Permissions: read to both, and write to `to`.
 */
export function cptreeL(from: PathLike, to: PathLike, options?: CopyTreeOptions): Promise<void>;
/** The form that serves as a callback. Permissions: the same. */
export function cptreeL(from: PathLike, to: PathLike): Promise<void>;
export function cptreeL(): Promise<void> {
  return start("cptreeL", "copy the tree", arguments, ["overwrite", "preserveTimestamps", "filter"]);
}

/**
 * Moves a file, link or folder to the path `to`, or into the folder `to` if that ends in a slash. A file there is
 * replaced. Across file systems it copies, with modes, owners and times, and removes the source only once the whole
 * copy is in place.
 *
 * Permissions: read and write to both; across file systems, to the folder of `to` too.
 *
 * @example
 * ```ts
 * import { mv } from "@terrapin/shell";
 *
 * await mv("app.log", "archive/app.log.1");
 * ```
 */
export function mv(from: PathLike, to: PathLike, options?: MoveOptions): Promise<void>;
/** The form that serves as a callback. Permissions: the same. */
export function mv(from: PathLike, to: PathLike): Promise<void>;
export function mv(): Promise<void> {
  return start("mv", "move", arguments, ["overwrite"]);
}
