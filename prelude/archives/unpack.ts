import type { ByteSource } from "../../bytes/streams.ts";
import { type PathLike, placeOf } from "../../disk/mod.ts";
import { blame, explain, failure, onDemand, siteOfCaller } from "../../host/mod.ts";
import { shortcutsOf } from "../../io/shortcuts.ts";
import type { Command } from "../../process/mod.ts";
import {
  checkAmount,
  checkCount,
  checkFlag,
  checkFunction,
  type Hints,
  ignore,
  isSequence,
  optionsIn,
  settledCursorOf,
  type Source,
} from "../../shell/mod.ts";
import { pinned } from "../data/pinned.ts";

/** Options of `unpack`. */
export interface UnpackOptions {
  /** How many leading folders to drop from each name, like tar's `--strip-components`. */
  strip?: number;
  /** Gets each path within the folder, such as `"bin/tool"`, and says whether to unpack it and all beneath it. */
  filter?: (path: string) => boolean | PromiseLike<boolean>;
  /** With `false`, if a file or a link would be replaced, nothing changes and `Deno.errors.AlreadyExists` is thrown. */
  overwrite?: boolean;
  /** The most that the archive's files may hold together. Default: 64 GiB. */
  maxBytes?: number;
}

const MOST_BYTES = 64 * 2 ** 30;
const HINTS: Hints = {
  "stripComponents stripComponent": "write { strip: 1 }",
  "exclude include ignore": "write { filter: (path) => … }",
  "keep noClobber force": "overwriting is the default; to forbid it, write { overwrite: false }",
  "format gzip type": "the format is known from the content",
  "maxSize maxOutputBytes": "write maxBytes",
};

const load = onDemand(() => import("./unpacking.ts"));

/**
 * Unpacks a tar archive, plain or compressed with gzip or zstd, or a zip file, and tells which by the content. A tar
 * archive may also be a stream of bytes. The folder is made if it is missing. Otherwise the archive is merged into it,
 * but only once all of it has proved sound. Nothing is ever written outside the folder.
 *
 * Permissions: read to `archive`, and read and write to `folder`. Making a symbolic link needs `--allow-read` and
 * `--allow-write` with no list.
 *
 * @example
 * ```ts
 * import { $, unpack } from "@terrapin/shell";
 *
 * await unpack("site-1.4.0.tar.gz", "site", { strip: 1 });
 * await unpack($`xz -dc tools.tar.xz`, "tools");
 * ```
 */
export async function unpack(
  archive: PathLike | ByteSource | Command,
  folder: PathLike,
  options: UnpackOptions = {},
): Promise<void> {
  options = optionsIn<UnpackOptions>("unpack", arguments, 2, ["strip", "filter", "overwrite", "maxBytes"], HINTS);
  const { strip = 0, filter, overwrite = true, maxBytes = MOST_BYTES } = options;
  checkCount("The strip of unpack", strip);
  if (filter !== undefined) checkFunction("The filter of unpack", filter);
  checkFlag("The overwrite of unpack", overwrite);
  checkAmount("The maxBytes of unpack", maxBytes);
  const destination = placeOf("unpack", folder);
  const file = isSequence(archive) ? undefined : placeOf("unpack", archive as PathLike);
  const stream = file ? undefined : settledCursorOf<unknown>("unpack", archive as Source<unknown>);
  const action = `unpack ${file ?? shortcutsOf(stream!).name ?? "the stream"} into ${destination}`;
  const site = siteOfCaller();
  try {
    if (destination.given === "") throw failure(action, "the folder's path is empty");
    const settings = { strip, filter, overwrite, maxBytes, isZip: /\.(zip|jar|whl)$/i.test(file?.given ?? "") };
    const [from, to] = [file && pinned(file), pinned(destination)];
    const { unpackArchive } = await load();
    await unpackArchive({ action, archive: from?.(), folder: to(), ...settings, declined: [] }, stream);
  } catch (error) {
    await stream?.close(error).catch(ignore);
    throw blame(explain(error, action), site);
  }
}
