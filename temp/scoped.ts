// Temporary files and folders for `await using`.

import { atAbruptEnd } from "../host/cleanup.ts";
import { tried } from "../host/errors.ts";
import { admit, exempt } from "../host/gate/guard.ts";
import type { PathLike } from "../host/path.ts";
import { placeOf } from "../host/place.ts";
import { isDry } from "../host/scope.ts";
import { turn } from "../shell/pace.ts";
import { createEmptyFile, createFile, createFolder, discard } from "./create.ts";

/**
 * A temporary file or folder. It is removed when its scope ends, and also on `exit`, an uncaught error, SIGINT and
 * SIGTERM. Disposal never throws: what cannot be removed gets a warning on stderr.
 */
export interface TempPath extends AsyncDisposable, Disposable {
  /** Where it is. */
  readonly path: string;
  /** Leaves it in place for good, and returns its path. */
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
      if (expel) return made.path;
      doomed = undefined;
      release();
      return made.path;
    },
    [Symbol.dispose](): void {
      closeAndRemove();
      release();
    },
    async [Symbol.asyncDispose](): Promise<void> {
      closeAndRemove();
      // A signal that came during synchronous work is lost unless it is delivered before the listeners go.
      await turn();
      release();
    },
  };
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
  return await scoped(() => ({ path: createFolder("mktempdir", parent, template) }));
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
  return await scoped(() => ({ path: createEmptyFile("mktempfile", parent, template) }));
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
  return await scoped(() => createFile("mktemp", parent, template));
}
