import { causeOf, ifPresent, quote, tried, warn } from "./errors.ts";
import { join } from "./path.ts";

/** Removes a file, link or tree that is the library's to remove, read-only folders too. It may be gone already. */
export function removeOwn(path: string): void {
  const remove = (): void => ifPresent(() => Deno.removeSync(path, { recursive: true }));
  try {
    remove();
  } catch (error) {
    if (!(error instanceof Deno.errors.PermissionDenied) || !Deno.lstatSync(path).isDirectory) throw error;
    unlockFolders(path);
    remove();
  }
}

function unlockFolders(root: string): void {
  const folders = [root];
  for (const folder of folders) {
    tried(() => {
      Deno.chmodSync(folder, 0o700);
      for (const entry of Deno.readDirSync(folder)) if (entry.isDirectory) folders.push(join(folder, entry.name));
    });
  }
}

/** Like `removeOwn`, but a failure is only a warning: thrown from a clean-up, it would hide the script's own error. */
export function discard(path: string): void {
  try {
    removeOwn(path);
  } catch (error) {
    warn(`the temporary ${quote(path)} is left behind: ${causeOf(error)}`);
  }
}
