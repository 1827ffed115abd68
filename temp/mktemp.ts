// Temporary files and folders that last as long as a block with `await using`.

import { disk, type PathLike, type Place } from "../disk/mod.ts";
import { attempt, endingBySignal } from "../host/mod.ts";
import { checkArity, presentTurn } from "../shell/mod.ts";
import { createEmptyFile, createFile, createFolder, fileIn, folderFor, folderIn, type Planned } from "./create.ts";
import { scoped, type TempFile, type TempPath } from "./scoped.ts";

/** Makes a scoped temporary on behalf of `who`. */
export async function makeScoped<T extends { path: string }>(
  who: string,
  parent: PathLike | undefined,
  template: string,
  plan: (folder: Place, template: string) => Planned,
  create: (planned: Planned) => T,
): Promise<T & TempPath> {
  const wanted = folderFor(who, parent, template);
  const temp = attempt(`create a temporary in ${wanted}`, () => {
    const folder = disk().folderForTemporary(wanted.absolute);
    const planned = plan(folder === wanted.absolute ? wanted : wanted.at(folder), template);
    return scoped(planned.place.absolute, () => create(planned));
  });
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
  return await makeScoped("mktempdir", parent, template, folderIn, createFolder);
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
  return await makeScoped("mktempfile", parent, template, fileIn, createEmptyFile);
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
  return await makeScoped("mktemp", parent, template, fileIn, createFile);
}
