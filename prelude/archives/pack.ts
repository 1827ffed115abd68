import { type PathLike, pathOf, type Place, placeOf } from "../../disk/mod.ts";
import { blame, explain, failure, onDemand, siteOfCaller } from "../../host/mod.ts";
import { checkFlag, checkFunction, checkString, type Hints, optionsIn, refuse } from "../../shell/mod.ts";
import { pinned } from "../data/pinned.ts";
import type { Packing } from "./jobs.ts";

/** Options of `pack`. */
export interface PackOptions {
  /** Gets each path beneath the folder, and says whether to pack it. A folder that it declines is never read. */
  filter?: (path: string) => boolean | PromiseLike<boolean>;
  /** A folder in the archive that holds everything, such as `"app-1.4.0"`. */
  prefix?: string;
  /** Whether the same content gives the same bytes. It drops times, owners and hard links; modes are 644 or 755. */
  reproducible?: boolean;
}

const FORMATS: [ending: RegExp, Packing["format"]][] = [
  [/\.tar$/i, "tar"],
  [/\.(tar\.gz|tgz)$/i, "gzip"],
  [/\.tar\.zst$/i, "zstd"],
  [/\.zip$/i, "zip"],
];
const HINTS: Hints = {
  "format gzip zip type": "the archive's name picks the format",
  "exclude include ignore": "write { filter: (path) => … }",
  "portable deterministic mtime": "write { reproducible: true }",
};

const load = onDemand(() => import("./packing.ts"));

function formatOf({ given }: Place): Packing["format"] {
  const [, format] = FORMATS.find(([ending]) => ending.test(given)) ?? [];
  const wanted = "an archive whose name ends in .tar, .tar.gz, .tgz, .tar.zst or .zip";
  return format ?? refuse("pack", wanted, given, "the folder comes first, and the archive second");
}

function checkedPrefix(prefix: unknown): string {
  const [who, wanted] = ["The prefix of pack", 'a relative path with no "..", such as "app-1.4.0"'];
  checkString(who, prefix, wanted);
  const names = pathOf(who, prefix).split("/").filter((name) => name !== "" && name !== ".");
  return prefix.startsWith("/") || names.includes("..") ? refuse(who, wanted, prefix) : names.join("/");
}

/**
 * Packs what a folder holds into an archive, with modes, times, links and empty folders. The name's ending picks the
 * format: `.tar`, `.tar.gz` or `.tgz`, `.tar.zst` (from Deno 2.6.9) or `.zip`. The archive appears only once it is
 * complete, and never holds itself.
 *
 * Permissions: read to `folder`, and read and write to the folder of `archive`.
 *
 * @example
 * ```ts
 * import { pack } from "@terrapin/shell";
 *
 * await pack("dist", "site-1.4.0.tar.gz", { prefix: "site-1.4.0", filter: (path) => !path.endsWith(".map") });
 * ```
 */
export async function pack(folder: PathLike, archive: PathLike, options: PackOptions = {}): Promise<void> {
  options = optionsIn<PackOptions>("pack", arguments, 2, ["filter", "prefix", "reproducible"], HINTS);
  const { filter, prefix = "", reproducible = false } = options;
  if (filter !== undefined) checkFunction("The filter of pack", filter);
  checkFlag("The reproducible of pack", reproducible);
  const places = { folder: placeOf("pack", folder), archive: placeOf("pack", archive) };
  const action = `pack ${places.folder} into ${places.archive}`;
  const settings = { format: formatOf(places.archive), prefix: checkedPrefix(prefix), filter, reproducible };
  if (places.folder.given === "") throw failure(action, "the folder's path is empty");
  const site = siteOfCaller();
  try {
    const [from, to] = [pinned(places.folder), pinned(places.archive)];
    const { packFolder } = await load();
    await packFolder({ action, folder: from(), archive: to(), ...settings, declined: [] });
  } catch (error) {
    throw blame(explain(error, action), site);
  }
}
