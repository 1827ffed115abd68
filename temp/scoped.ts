// Temporary files, folders and other resources that last as long as a block with `await using`, or as a callback.

import { admit, exempt, gate, isSpared, mayChange, parentOf, type PathLike, type Place, placeOf } from "../disk/mod.ts";
import {
  atAbruptEnd,
  blame,
  causeOf,
  deliverSignals,
  endingBySignal,
  explain,
  failure,
  isDry,
  isGranted,
  isMissing,
  releaseAfterWork,
  siteOfCaller,
  tried,
  warn,
} from "../host/mod.ts";
import { checkArity, checkFunction, checkOptions, presentTurn, refuse } from "../shell/mod.ts";
import { createEmptyFile, createFile, createFolder, discard, folderFor, NO_HANDLES, systemFolder } from "./create.ts";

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
async function makeScoped<T extends { path: string }>(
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

/** How to open a file. `"write"` empties it first, and every mode but `"read"` creates it if it is missing. */
export type FileMode = "read" | "write" | "append" | "readWrite";

const MODES: Record<FileMode, Deno.OpenOptions> = {
  read: { read: true },
  write: { write: true, create: true, truncate: true },
  append: { append: true, create: true },
  readWrite: { read: true, write: true, create: true },
};
const WRITING = ["write", "append", "truncate", "create", "createNew"] as const;

/** Opens a file on behalf of `who`. It does not block, even on a FIFO. */
export async function openFile(who: string, path: PathLike, mode: FileMode | Deno.OpenOptions): Promise<Deno.FsFile> {
  const place = placeOf(who, path);
  const options = typeof mode === "string" && Object.hasOwn(MODES, mode) ? MODES[mode] : mode;
  if (typeof options !== "object") refuse(who, 'the mode "read", "write", "append" or "readWrite"', mode);
  checkOptions(`The mode of ${who}`, options, ["read", ...WRITING, "mode"]);
  if (WRITING.some((name) => options[name]) && isSpared({ targets: [place] })) {
    throw failure(`open ${place} for writing`, NO_HANDLES);
  }
  const site = siteOfCaller();
  try {
    return await gate.open(place.path, options);
  } catch (error) {
    throw blame(explain(error, `open ${place}`), site);
  }
}

/**
 * Acquires a resource, uses it, and releases it whatever happens. If `use` and `release` both fail, the error of `use`
 * is thrown and the other becomes a warning on stderr.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, Temp } from "@terrapin/shell";
 *
 * await Temp.bracket(() => $`git stash`, () => $`git stash pop`, () => $`deno test`);
 * ```
 */
export async function bracket<A, R>(
  acquire: () => A | PromiseLike<A>,
  release: (resource: A) => unknown,
  use: (resource: A) => R | PromiseLike<R>,
): Promise<R> {
  for (const step of [acquire, release, use]) checkFunction("bracket", step);
  checkArity("bracket", arguments, 3);
  const resource = await acquire();
  let result: R;
  try {
    result = await use(resource);
  } catch (error) {
    try {
      await release(resource);
    } catch (second) {
      warn(`releasing a resource failed too: ${causeOf(second)}`);
    }
    throw error;
  }
  await release(resource);
  return result;
}

/**
 * Opens a file, calls `use` with it, and closes it. `mode` may also be the options of `Deno.open`.
 *
 * Permissions: read or write to the file, as the mode says.
 *
 * @example
 * ```ts
 * import { outhandle, Temp } from "@terrapin/shell";
 *
 * await Temp.withFile("app.log", "append", (file) => outhandle(file, ["started"]));
 * ```
 */
export async function withFile<R>(
  path: PathLike,
  mode: FileMode | Deno.OpenOptions,
  use: (file: Deno.FsFile) => R | PromiseLike<R>,
): Promise<R> {
  checkFunction("withFile", use);
  checkArity("withFile", arguments, 3);
  return await bracket(() => openFile("withFile", path, mode), (file) => tried(() => file.close()), use);
}

/** The same as `withFile`, since Deno has no text mode. Permissions: as for `withFile`. */
export const withBinaryFile: typeof withFile = withFile;

async function usingFile<R>(
  who: string,
  parent: PathLike | undefined,
  template: string,
  use: (path: string, file: Deno.FsFile) => R | PromiseLike<R>,
): Promise<R> {
  checkFunction(who, use);
  await using temp = await makeScoped(who, parent, template, createFile);
  return await use(temp.path, temp.file);
}

async function usingFolder<R>(
  who: string,
  parent: PathLike | undefined,
  template: string,
  use: (path: string) => R | PromiseLike<R>,
): Promise<R> {
  checkFunction(who, use);
  await using temp = await makeScoped(who, parent, template, createFolder);
  return await use(temp.path);
}

/**
 * Calls `use` with a new temporary file in `parent`, and then removes the file, as `mktemp` does.
 *
 * Permissions: read and write to `parent`.
 *
 * @example
 * ```ts
 * import { $, outhandle, Temp } from "@terrapin/shell";
 *
 * await Temp.withTempFile(".", "message.txt", async (path, file) => {
 *   await outhandle(file, ["Release 1.2"]);
 *   await $`git commit --file ${path}`;
 * });
 * ```
 */
export async function withTempFile<R>(
  parent: PathLike,
  template: string,
  use: (path: string, file: Deno.FsFile) => R | PromiseLike<R>,
): Promise<R> {
  checkArity("withTempFile", arguments, 3);
  return await usingFile("withTempFile", parent, template, use);
}

/** `withTempFile` in the system's temporary folder. Permissions: read and write to that folder. */
export async function withSystemTempFile<R>(
  template: string,
  use: (path: string, file: Deno.FsFile) => R | PromiseLike<R>,
): Promise<R> {
  checkArity("withSystemTempFile", arguments, 2);
  return await usingFile("withSystemTempFile", undefined, template, use);
}

/**
 * Calls `use` with a new temporary folder in `parent`, and then removes the folder, as `mktempdir` does.
 *
 * Permissions: write to `parent`.
 *
 * @example
 * ```ts
 * import { $, Temp } from "@terrapin/shell";
 *
 * await Temp.withTempDirectory(".", "build", (dir) => $`make install DESTDIR=${dir}`);
 * ```
 */
export async function withTempDirectory<R>(
  parent: PathLike,
  template: string,
  use: (path: string) => R | PromiseLike<R>,
): Promise<R> {
  checkArity("withTempDirectory", arguments, 3);
  return await usingFolder("withTempDirectory", parent, template, use);
}

/** `withTempDirectory` in the system's temporary folder. Permissions: write to that folder. */
export async function withSystemTempDirectory<R>(
  template: string,
  use: (path: string) => R | PromiseLike<R>,
): Promise<R> {
  checkArity("withSystemTempDirectory", arguments, 2);
  return await usingFolder("withSystemTempDirectory", undefined, template, use);
}
