// Creates files and folders exclusively, under names that cannot be guessed, and removes them again.

import { disk, hasSeparator, join, type PathLike, type Place, placeOf, presentDryRun } from "../disk/mod.ts";
import {
  attempt,
  causeOf,
  isGranted,
  noteNeed,
  onWindows,
  presentScope,
  quote,
  variableOf,
  warn,
  withoutNeed,
} from "../host/mod.ts";
import { checkString } from "../shell/mod.ts";

/** A new temporary file, and a handle that reads and writes it. */
export interface OpenTempFile {
  /** Where the file is. */
  readonly path: string;
  /** The open file. */
  readonly file: Deno.FsFile;
}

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
    const peeking = disk().forPeeking();
    const real = peeking.may("read", folder) ? peeking.realPath(folder) : folder;
    presentDryRun()?.permissions.addSystemFolder(folder);
    // The real run must come to the same name.
    if (real !== folder) noteNeed("read", folder);
    // A flag that names a link, as /tmp is on macOS, does not cover the folder's real name.
    return isGranted({ name: "write", path: real }) || !isGranted({ name: "write", path: folder }) ? real : folder;
  });
}

/** The system's temporary folder according to TMPDIR, if that can be read without asking. */
function folderInVariable(): string | undefined {
  const isKnown = presentScope()?.state.env.has("TMPDIR") || isGranted({ name: "env", variable: "TMPDIR" });
  return isKnown && !onWindows ? withoutNeed(() => variableOf("TMPDIR")) || "/tmp" : undefined;
}

/** Checks where a temporary is to go. Without `parent`, that is the system's folder. */
export function folderFor(who: string, parent: PathLike | undefined, template: string): Place {
  checkString(who, template, 'a template for the name, such as "data.txt"');
  if (hasSeparator(template)) {
    throw new TypeError(`${who} cannot use the template ${quote(template)}: it must be a name, with no separator`);
  }
  return placeOf(who, parent === undefined ? systemFolder() : parent);
}

/** Where a temporary is to be. */
export interface Planned {
  folder: Place;
  place: Place;
}

function plan(folder: Place, name: string): Planned {
  const place = folder.at(join(folder.given, name));
  presentDryRun()?.permissions.noteTemporary(place.path);
  return { folder, place };
}

/** A fresh path in a folder. `name.ext` becomes `name<random>.ext`. */
export function fileIn(folder: Place, template: string): Planned {
  const name = template.replace(/\.[^.]+$|$/, (extension) => randomName() + extension);
  return plan(folder, name);
}

/** A fresh path in a folder. `name` becomes `name-<random>`. */
export function folderIn(folder: Place, template: string): Planned {
  const name = template + (/^$|[-._]$/.test(template) ? "" : "-") + randomName();
  return plan(folder, name);
}

/** Creates and opens a file. */
export function createFile(
  { folder, place }: Planned,
  { read = true, mode = 0o600 }: { read?: boolean; mode?: number } = {},
): OpenTempFile {
  const open = (): Deno.FsFile => disk().open(place.path, { createNew: true, write: true, read, mode });
  return { path: place.given, file: attempt(`create a temporary file in ${folder}`, open) };
}

/** Creates an empty file without leaving it open, which needs no permission to read. */
export function createEmptyFile(planned: Planned): { path: string } {
  const { path, file } = createFile(planned, { read: false });
  file.close();
  return { path };
}

/** Creates a folder. */
export function createFolder({ folder, place }: Planned): { path: string } {
  attempt(`create a temporary folder in ${folder}`, () => disk().mkdir(place.path, { mode: 0o700 }));
  return { path: place.given };
}

/** Removes a temporary. A failure is only a warning: thrown from a clean-up, it would hide the script's own error. */
export function discard(path: string, remove: () => void): void {
  try {
    remove();
  } catch (error) {
    warn(`the temporary ${quote(path)} is left behind: ${causeOf(error)}`);
  }
}
