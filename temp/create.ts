// Creates files and folders exclusively, under names that cannot be guessed, and removes them again.

import { disk, exempt, hasSeparator, join, type PathLike, type Place, placeOf } from "../disk/mod.ts";
import {
  attempt,
  causeOf,
  ifPresent,
  isGranted,
  onWindows,
  presentScope,
  quote,
  tried,
  variableOf,
  warn,
} from "../host/mod.ts";
import { checkString } from "../shell/mod.ts";

/** A new temporary file, and a handle that reads and writes it. */
export interface OpenTempFile {
  /** Where the file is. */
  readonly path: string;
  /** The open file. */
  readonly file: Deno.FsFile;
}

/** Why a dry run refuses to open a file for writing. */
export const NO_HANDLES = "this is a dry run, which cannot hold back what is written through a handle; " +
  "use output, append or a scoped temporary such as mktemp";

/** Sixteen hexadecimal digits from the system's secure generator. */
export function randomName(): string {
  return crypto.getRandomValues(new BigUint64Array(1))[0].toString(16).padStart(16, "0");
}

/** The system's temporary folder as an absolute path, with its links resolved if the script's permissions allow. */
export function systemFolder(): string {
  return attempt("find the system's temporary folder", () => {
    // Deno gives away where the folder is to anyone who may write there.
    const configured = placeOf("TMPDIR", folderInVariable() ?? disk().temporaryFolder());
    const folder = configured.absolute.replace(/\/\.?(?=\/|$)/g, "") || "/";
    const real = disk().may("read", folder) ? disk().realPath(folder) : folder;
    // A flag that names a link, as /tmp is on macOS, does not cover the folder's real name.
    return disk().may("write", real) ? real : folder;
  });
}

/** The system's temporary folder according to TMPDIR, if that can be read without asking. */
export function folderInVariable(): string | undefined {
  const isKnown = presentScope()?.state.env.has("TMPDIR") || isGranted({ name: "env", variable: "TMPDIR" });
  return isKnown && !onWindows ? variableOf("TMPDIR") || "/tmp" : undefined;
}

/** Checks where a temporary is to go. Without `parent`, that is the system's folder. */
export function folderFor(who: string, parent: PathLike | undefined, template: string): Place {
  checkString(who, template, 'a template for the name, such as "data.txt"');
  if (hasSeparator(template)) {
    throw new TypeError(`${who} cannot use the template ${quote(template)}: it must be a name, with no separator`);
  }
  return placeOf(who, parent === undefined ? systemFolder() : parent);
}

/** A fresh path in a folder. `name.ext` becomes `name<random>.ext`. */
export function fileIn(folder: Place, template: string): Place {
  return folder.at(join(folder.given, template.replace(/\.[^.]+$|$/, (extension) => randomName() + extension)));
}

/** A fresh path in a folder. `name` becomes `name-<random>`. */
export function folderIn(folder: Place, template: string): Place {
  return folder.at(join(folder.given, template + (/^$|[-._]$/.test(template) ? "" : "-") + randomName()));
}

/** Creates and opens a file in a folder. */
export function createFile(
  folder: Place,
  template: string,
  { read = true, mode = 0o600 }: { read?: boolean; mode?: number } = {},
): OpenTempFile {
  const { given, path } = fileIn(folder, template);
  const open = (): Deno.FsFile => disk().open(path, { createNew: true, write: true, read, mode });
  return { path: given, file: attempt(`create a temporary file in ${folder}`, open) };
}

/** Creates an empty file without leaving it open, which needs no permission to read. */
export function createEmptyFile(folder: Place, template: string): { path: string } {
  const { path, file } = createFile(folder, template, { read: false });
  file.close();
  return { path };
}

/** Creates a folder in a folder. */
export function createFolder(folder: Place, template: string): { path: string } {
  const { given, path } = folderIn(folder, template);
  attempt(`create a temporary folder in ${folder}`, () => disk().mkdir(path, { mode: 0o700 }));
  return { path: given };
}

/** Removes a file, link or tree that is the library's to remove, read-only folders too. It may be gone already. */
function removeOwn(path: string): void {
  const remove = (): void => ifPresent(() => disk().remove(path, { recursive: true }));
  try {
    remove();
  } catch (error) {
    if (!(error instanceof Deno.errors.PermissionDenied) || !disk().lstat(path).isDirectory) throw error;
    unlockFolders(path);
    remove();
  }
}

function unlockFolders(root: string): void {
  const folders = [root];
  for (const folder of folders) {
    tried(() => {
      disk().chmod(folder, 0o700);
      for (const entry of disk().readDir(folder)) if (entry.isDirectory) folders.push(join(folder, entry.name));
    });
  }
}

/** Like `removeOwn`, but a failure is only a warning: thrown from a clean-up, it would hide the script's own error. */
export function discard(path: string): void {
  try {
    exempt(() => removeOwn(path));
  } catch (error) {
    warn(`the temporary ${quote(path)} is left behind: ${causeOf(error)}`);
  }
}
