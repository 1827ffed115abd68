// Creates, removes and opens the entries of a folder.

import { explain, quote } from "../../host/errors.ts";
import { gate } from "../../host/gate/gate.ts";
import { isSeparator, type PathLike, pathOf, trimEnd } from "../../host/path.ts";
import { placeOf } from "../../host/place.ts";
import { openFile } from "../../temp/bracket.ts";
import { checkNamesEntry } from "./guards.ts";
import { onPath } from "./status.ts";

/** Creates one folder, and throws if it exists or its parent does not. Permissions: write to the path. */
export function mkdir(path: PathLike): Promise<void> {
  return onPath("mkdir", "create the folder", path, (name) => gate.mkdirSync(name));
}

/** Creates a folder and its missing parents, like `mkdir -p`. Permissions: write to the path. */
export function mktree(path: PathLike): Promise<void> {
  return onPath("mktree", "create the folder", path, (name) => gate.mkdirSync(name, { recursive: true }));
}

/** Sets a file's times to now, and creates it empty if it is missing. Permissions: write to the path. */
export function touch(path: PathLike): Promise<void> {
  return onPath("touch", "touch", path, (name) => {
    try {
      gate.utimeSync(name, new Date(), new Date());
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
      gate.openSync(name, { append: true, create: true }).close();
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
 * await symlink("releases/1.2", "current");
 * ```
 */
export async function symlink(target: PathLike, path: PathLike): Promise<void> {
  const text = pathOf("symlink", target);
  await onPath("symlink", `create a link to ${quote(text)} at`, path, (name) => gate.symlinkSync(text, name));
}

/** Removes a file or a link, and throws for a folder or a missing path. Permissions: read and write to the path. */
export function rm(path: PathLike): Promise<void> {
  return onPath("rm", "remove", path, (name) => {
    if (Deno.lstatSync(trimEnd(name)).isDirectory) {
      throw new Deno.errors.IsADirectory("it is a directory: use rmdir if it is empty, or rmtree");
    }
    if (isSeparator(name.at(-1))) throw new Deno.errors.NotADirectory("it is not a directory: drop the final slash");
    gate.removeSync(name);
  });
}

/** Removes an empty folder. Permissions: read and write to the path. */
export function rmdir(path: PathLike): Promise<void> {
  return onPath("rmdir", "remove the folder", path, (name) => {
    if (!Deno.lstatSync(trimEnd(name)).isDirectory) {
      throw new Deno.errors.NotADirectory("it is not a directory: use rm");
    }
    checkNamesEntry(`remove the folder ${quote(name)}`, name);
    gate.removeSync(trimEnd(name));
  });
}

/**
 * Removes a folder with all that it holds, or a file, like `rm -r`. A link is removed, and never what it points to. The
 * empty string, the root, and a path that ends in `.` or `..` are refused.
 *
 * Permissions: write to the path.
 *
 * @example
 * ```ts
 * import { rmtree, testdir } from "@terrapin/shell";
 *
 * if (await testdir("dist")) await rmtree("dist");
 * ```
 */
export async function rmtree(path: PathLike): Promise<void> {
  const place = placeOf("rmtree", path);
  const action = `remove the tree ${place}`;
  checkNamesEntry(action, place.given);
  try {
    await gate.remove(trimEnd(place.path), { recursive: true });
  } catch (error) {
    throw explain(error, action);
  }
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
export function readonly(path: PathLike): Promise<Deno.FsFile> {
  return openFile("readonly", path, "read");
}

/** Opens a file for writing, after emptying or creating it. Permissions: write to the file. */
export function writeonly(path: PathLike): Promise<Deno.FsFile> {
  return openFile("writeonly", path, "write");
}

/** Opens a file for appending, and creates it if it is missing. Permissions: write to the file. */
export function appendonly(path: PathLike): Promise<Deno.FsFile> {
  return openFile("appendonly", path, "append");
}
