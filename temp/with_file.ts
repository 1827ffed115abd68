// Opens a file in one of turtle's modes.

import {
  act,
  type Action,
  causeAt,
  danglingEnd,
  disk,
  type Line,
  opensToWrite,
  type PathLike,
  type Place,
  placeOf,
} from "../disk/mod.ts";
import { blame, explain, siteOfCaller, tried } from "../host/mod.ts";
import { checkArity, checkFunction, checkOptions, refuse } from "../shell/mod.ts";
import { bracket } from "./bracket.ts";

/** How to open a file. `"write"` empties it first, and every mode but `"read"` creates it if it is missing. */
export type FileMode = "read" | "write" | "append" | "readWrite";

const MODES: Record<FileMode, Deno.OpenOptions> = {
  read: { read: true },
  write: { write: true, create: true, truncate: true },
  append: { append: true, create: true },
  readWrite: { read: true, write: true, create: true },
};
const OPTIONS = ["read", "write", "append", "truncate", "create", "createNew", "mode"];

/** The action that opens a file for the script to write to. */
function opening(target: Place, { append, truncate, createNew }: Deno.OpenOptions): Action {
  const syntax = append ? ">>" : truncate || createNew ? ">" : "1<>";
  const command = (): Line => ["cat", { syntax }, target, { syntax: "# through an open file" }];
  return { command, target, leaves: "file", writes: "open", isFresh: createNew };
}

/** Opens a file on behalf of `who`. It does not block, even on a FIFO. */
export async function openFile(who: string, path: PathLike, mode: FileMode | Deno.OpenOptions): Promise<Deno.FsFile> {
  const place = placeOf(who, path);
  const options = typeof mode === "string" && Object.hasOwn(MODES, mode) ? MODES[mode] : mode;
  if (typeof options !== "object") refuse(who, 'the mode "read", "write", "append" or "readWrite"', mode);
  checkOptions(`The mode of ${who}`, options, OPTIONS);
  const site = siteOfCaller();
  const createsThroughLink = options.create && !options.createNew;
  const open = (): Promise<Deno.FsFile> =>
    disk().openAsync((createsThroughLink && danglingEnd(place.path)) || place.path, options);
  try {
    return (await (opensToWrite(options) ? act(opening(place, options), open) : open()))!;
  } catch (error) {
    throw blame(explain(error, `open ${place}`, options.create ? causeAt(place.path, error) : undefined), site);
  }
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
