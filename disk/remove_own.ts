import { ifPresent, tried } from "../host/mod.ts";
import type { Disk } from "./disk.ts";
import { join } from "./path.ts";

/** Removes a file, link or tree that is the library's to remove, read-only folders too. It may be gone already. */
export function removeOwn(disk: Disk, path: string): void {
  const remove = (): void => ifPresent(() => disk.remove(path, { recursive: true }));
  try {
    remove();
  } catch (error) {
    if (!(error instanceof Deno.errors.PermissionDenied) || !disk.lstat(path).isDirectory) throw error;
    unlockFolders(disk, path);
    remove();
  }
}

function unlockFolders(disk: Disk, root: string): void {
  const folders = [root];
  for (const folder of folders) {
    tried(() => {
      disk.chmod(folder, 0o700);
      for (const entry of disk.readDir(folder)) if (entry.isDirectory) folders.push(join(folder, entry.name));
    });
  }
}
