// JSON files, checksums and downloads. What does the work is loaded at its first use.

import { blame } from "../../host/blame.ts";
import type { PathLike } from "../../host/path.ts";
import { type Place, placeOf } from "../../host/place.ts";
import { onDemand } from "../../host/runtime.ts";
import { siteOfCaller } from "../../host/site.ts";
import { type ReadOptions, readSettings } from "../../io/text/options.ts";
import { checkArity, optionsIn } from "../../shell/checks.ts";

const jsonReader = onDemand(() => import("./read_json.ts"));
const jsonWriter = onDemand(() => import("./write_json.ts"));

/** Loads a part and has it work on a path, which a `cd` in the meantime does not move. */
async function handOver<M, R>(
  load: () => Promise<M>,
  place: Place,
  work: (part: M, place: Place) => Promise<R>,
): Promise<R> {
  const site = siteOfCaller();
  try {
    const { absolute } = place;
    const part = await load();
    return await work(part, place.absolute === absolute ? place : place.at(absolute));
  } catch (error) {
    throw blame(error, site);
  }
}

/**
 * Reads a JSON file, which may have comments and trailing commas. It decodes as `readTextFile` does. An error names
 * the line and column. Nothing checks that the value is a `T`.
 *
 * Permissions: read to the file.
 *
 * @example
 * ```ts
 * import { readJson } from "@terrapin/shell";
 *
 * const { version } = await readJson<{ version: string }>("package.json");
 * ```
 */
export function readJson<T = unknown>(path: PathLike, options: ReadOptions): Promise<T>;
/** Reads a JSON file in UTF-8, or in the encoding of its byte order mark. */
export function readJson<T = unknown>(path: PathLike): Promise<T>;
export async function readJson(path: PathLike): Promise<unknown> {
  const settings = readSettings(
    "readJson",
    optionsIn<ReadOptions>("readJson", arguments, 1, ["encoding", "onInvalid"]),
  );
  return await handOver(jsonReader, placeOf("readJson", path), (part, place) => part.readJsonAt(place, settings));
}

/**
 * Writes a value as JSON, and replaces the file as `output` does. An existing file keeps its indentation, line endings,
 * byte order mark and final newline; a new one gets two spaces. It refuses to replace a file whose comments or long
 * integers would be lost, and refuses a value that JSON would empty, such as a `Map` or `NaN`.
 *
 * Permissions: read and write to the file's folder.
 *
 * @example
 * ```ts
 * import { readJson, writeJson } from "@terrapin/shell";
 *
 * const manifest = await readJson<object>("package.json");
 * await writeJson("package.json", { ...manifest, version: "2.0.0" });
 * ```
 */
export async function writeJson(path: PathLike, value: unknown): Promise<void> {
  checkArity(
    "writeJson",
    arguments,
    2,
    "it keeps the file's layout; for another, use writeTextFile and JSON.stringify",
  );
  await handOver(jsonWriter, placeOf("writeJson", path), (part, place) => part.writeJsonAt(place, value));
}
