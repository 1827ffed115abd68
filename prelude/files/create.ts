// Making folders, links and empty files.

import { quote } from "../../temp/errors.ts";
import { type PathLike, pathOf } from "../../temp/path.ts";
import { onPath } from "./operation.ts";

/** Creates one folder, and throws if it exists or its parent does not. Permissions: write to the path. */
export function mkdir(path: PathLike): Promise<void> {
  return onPath("mkdir", "create the folder", path, (name) => Deno.mkdirSync(name));
}

/** Creates a folder and its missing parents, like `mkdir -p`. Permissions: write to the path. */
export function mktree(path: PathLike): Promise<void> {
  return onPath("mktree", "create the folder", path, (name) => Deno.mkdirSync(name, { recursive: true }));
}

/** Sets a file's times to now, and creates it empty if it is missing. Permissions: write to the path. */
export function touch(path: PathLike): Promise<void> {
  return onPath("touch", "touch", path, (name) => {
    try {
      Deno.utimeSync(name, new Date(), new Date());
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
      Deno.openSync(name, { append: true, create: true }).close();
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
  await onPath("symlink", `create a link to ${quote(text)} at`, path, (name) => Deno.symlinkSync(text, name));
}
