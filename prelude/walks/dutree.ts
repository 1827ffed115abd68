import { disk, identityOf, type PathLike, placeOf, statusIfAny } from "../../disk/mod.ts";
import { blame, explain } from "../../host/mod.ts";
import { drain } from "../../shell/mod.ts";
import { onPath } from "../files/look.ts";
import { type WalkOptions, walkOptionsIn, walkSettings } from "./options.ts";
import { type Route, walk } from "./walker.ts";

/**
 * Adds up the sizes of the regular files beneath a folder. A file with several names counts once.
 *
 * Permissions: read to the folder.
 *
 * @example
 * ```ts
 * import { dutree, echo, sz } from "@terrapin/shell";
 *
 * echo(sz(await dutree("node_modules")));
 * ```
 */
export async function dutree(dir: PathLike, options: WalkOptions = {}): Promise<number> {
  options = walkOptionsIn("dutree", arguments, 1);
  const [root, settings] = [placeOf("dutree", dir), walkSettings("dutree", options)];
  const top = await onPath("dutree", "get the size of", dir, (name) => disk().stat(name));
  if (!top.isDirectory) return top.size;
  const counted = new Set<string>();
  let total = 0;
  const add = (path: string): void => {
    const status = statusIfAny(path, { follow: settings.followSymlinks === true });
    if (!status?.isFile) return;
    const mayRecur = settings.followSymlinks || (status.nlink ?? 1) > 1;
    if (!mayRecur || counted.size < counted.add(identityOf(path, status)).size) total += status.size;
  };
  const files: Route = { shows: (entry) => !entry.isDirectory, into: () => files };
  await drain(walk(root, files, settings, true), (path) => {
    const file = root.at(path);
    try {
      add(file.path);
    } catch (error) {
      throw blame(explain(error, `get the size of ${file}`), settings.site);
    }
  });
  return total;
}
