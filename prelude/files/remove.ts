import { explain, failure, quote } from "../../temp/errors.ts";
import { isSeparator, nameOf, onWindows, type PathLike, pathOf, trimEnd } from "../../temp/path.ts";
import { onPath } from "./operation.ts";

/** Throws for a path whose last part names no entry of a folder. An empty variable makes such paths by accident. */
export function checkNamesEntry(action: string, path: string): void {
  const name = nameOf(path);
  if (path === "") throw failure(action, "the path is empty");
  if (name === "." || name === "..") throw failure(action, `a path that ends in "${name}" is refused: name the folder`);
  if (name === "" || (onWindows && /^[a-z]:$/i.test(name))) throw failure(action, "it is the root folder");
}

/** Removes a file or a link, and throws for a folder or a missing path. Permissions: read and write to the path. */
export function rm(path: PathLike): Promise<void> {
  return onPath("rm", "remove", path, (name) => {
    if (Deno.lstatSync(trimEnd(name)).isDirectory) {
      throw new Deno.errors.IsADirectory("it is a directory: use rmdir if it is empty, or rmtree");
    }
    if (isSeparator(name.at(-1))) throw new Deno.errors.NotADirectory("it is not a directory: drop the final slash");
    Deno.removeSync(name);
  });
}

/** Removes an empty folder. Permissions: read and write to the path. */
export function rmdir(path: PathLike): Promise<void> {
  return onPath("rmdir", "remove the folder", path, (name) => {
    if (!Deno.lstatSync(trimEnd(name)).isDirectory) {
      throw new Deno.errors.NotADirectory("it is not a directory: use rm");
    }
    checkNamesEntry(`remove the folder ${quote(name)}`, name);
    Deno.removeSync(trimEnd(name));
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
  const name = pathOf("rmtree", path);
  const action = `remove the tree ${quote(name)}`;
  checkNamesEntry(action, name);
  try {
    await Deno.remove(trimEnd(name), { recursive: true });
  } catch (error) {
    throw explain(error, action);
  }
}
