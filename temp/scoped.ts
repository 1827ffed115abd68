// Temporary files and folders for `await using`.

import { atAbruptEnd, endingBySignal, releaseAfterWork } from "../host/cleanup.ts";
import { isMissing, tried } from "../host/errors.ts";
import { admit, exempt, mayChange } from "../host/gate/guard.ts";
import { parentOf, type PathLike } from "../host/path.ts";
import { type Place, placeOf } from "../host/place.ts";
import { isGranted } from "../host/runtime.ts";
import { isDry } from "../host/scope.ts";
import { deliverSignals } from "../host/signals.ts";
import { checkArity } from "../shell/checks.ts";
import { presentTurn } from "../shell/pace.ts";
import { createEmptyFile, createFile, createFolder, discard, folderFor, systemFolder } from "./create.ts";

/**
 * A temporary file or folder. It is removed when its scope ends, and also on `exit`, an uncaught error, SIGINT,
 * SIGTERM and the closing of the terminal. Disposal never throws: what cannot be removed gets a warning on stderr.
 */
export interface TempPath extends AsyncDisposable, Disposable {
  /** Where it is. */
  readonly path: string;
  /** Leaves it in place for good, and returns its path. A dry run removes it all the same. */
  keep(): string;
}

/** A temporary file with its open handle, which is closed when the scope ends. */
export interface TempFile extends TempPath {
  /** The open file, for reading and writing. */
  readonly file: Deno.FsFile;
}

/** Creates something and takes charge of removing it. */
export function scoped<T extends { path: string; file?: Deno.FsFile }>(create: () => T): T & TempPath {
  let doomed: string | undefined;
  let expel: (() => void) | undefined;
  const remove = (): void => {
    if (doomed !== undefined) discard(doomed);
    doomed = undefined;
    expel?.();
  };
  // Listening comes first, so that no signal can fall between creating and listening.
  const release = atAbruptEnd({ now: remove });
  let made: T;
  try {
    made = exempt(create);
    doomed = placeOf("A temporary", made.path).absolute;
    if (isDry()) expel = admit(doomed);
  } catch (error) {
    release();
    throw error;
  }
  const closeAndRemove = (): void => {
    tried(() => made.file?.close());
    remove();
  };
  return {
    ...made,
    keep(): string {
      // A dry run leaves nothing behind.
      if (expel || isDry()) return made.path;
      doomed = undefined;
      void releaseAfterWork(release);
      return made.path;
    },
    [Symbol.dispose](): void {
      closeAndRemove();
      void releaseAfterWork(release);
    },
    async [Symbol.asyncDispose](): Promise<void> {
      closeAndRemove();
      // A signal that came during synchronous work is lost unless it is delivered before the listeners go.
      await deliverSignals();
      release();
    },
  };
}

/** Where a dry run may put a temporary whose folder is missing, perhaps because making that was skipped. */
function standInFor(folder: Place): Place {
  const above = parentOf(folder.absolute);
  const staysNear = !isGranted({ name: "write" }) && above !== folder.absolute &&
    isGranted({ name: "write", path: above });
  return folder.at(staysNear ? above : systemFolder());
}

/** Makes a scoped temporary on behalf of `who`. */
export async function makeScoped<T extends { path: string }>(
  who: string,
  parent: PathLike | undefined,
  template: string,
  create: (folder: Place, template: string) => T,
): Promise<T & TempPath> {
  const make = (folder: Place): T & TempPath => {
    try {
      return scoped(() => create(folder, template));
    } catch (error) {
      const standIn = isMissing(error) && !mayChange(folder.path, "target") ? standInFor(folder) : folder;
      if (standIn.path === folder.path) throw error;
      return make(standIn);
    }
  };
  const temp = make(folderFor(who, parent, template));
  // In a loop of plain `using` scopes, this is where a signal from the last round is heard.
  await presentTurn();
  await endingBySignal();
  return temp;
}

/**
 * Creates a temporary folder with mode 700, in `parent` or else in the system's temporary folder.
 *
 * Permissions: write to the parent. Removing read-only contents needs read too.
 *
 * @example
 * ```ts
 * import { $, mktempdir } from "@terrapin/shell";
 *
 * await using scratch = await mktempdir();
 * await $`tar -xf release.tar -C ${scratch.path}`;
 * ```
 */
export async function mktempdir(parent?: PathLike, template: string = "terrapin"): Promise<TempPath> {
  checkArity("mktempdir", arguments, 2);
  return await makeScoped("mktempdir", parent, template, createFolder);
}

/**
 * Creates an empty temporary file with mode 600. The template `name.ext` gives `name<random>.ext`.
 *
 * Permissions: write to the parent.
 *
 * @example
 * ```ts
 * import { $, mktempfile } from "@terrapin/shell";
 *
 * await using archive = await mktempfile(undefined, "site.tar");
 * await $`tar -cf ${archive.path} public`;
 * ```
 */
export async function mktempfile(parent?: PathLike, template: string = "terrapin-"): Promise<TempPath> {
  checkArity("mktempfile", arguments, 2);
  return await makeScoped("mktempfile", parent, template, createEmptyFile);
}

/**
 * Like `mktempfile`, but also gives the handle that created the file.
 *
 * Permissions: read and write to the parent.
 *
 * @example
 * ```ts
 * import { mktemp, outhandle } from "@terrapin/shell";
 *
 * await using list = await mktemp();
 * await outhandle(list.file, ["a.txt", "b.txt"]);
 * ```
 */
export async function mktemp(parent?: PathLike, template: string = "terrapin-"): Promise<TempFile> {
  checkArity("mktemp", arguments, 2);
  return await makeScoped("mktemp", parent, template, createFile);
}
