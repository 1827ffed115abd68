import { type PathLike, placeOf } from "../../../disk/mod.ts";
import { attempt, failure, onDemand } from "../../../host/mod.ts";
import { FileReader } from "../../../io/read/file_reader.ts";
import { decodeAll } from "../../../io/text/decoder.ts";
import { type ReadOptions, readSettings } from "../../../io/text/options.ts";
import { collect, optionsIn } from "../../../shell/mod.ts";
import { atCaller } from "../at_caller.ts";

const parser = onDemand(() => import("./parse.ts"));

/**
 * Reads a JSON file, which may have comments and trailing commas. It decodes as `readTextFile` does. An error names
 * the line and column. Nothing checks that the value is a `T`. Integers above 2^53 are rounded, as by `JSON.parse`.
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
  const options = optionsIn<ReadOptions>("readJson", arguments, 1, ["encoding", "onInvalid"]);
  const settings = readSettings("readJson", options);
  const place = placeOf("readJson", path);
  return await atCaller(async () => {
    const { bytes, origin } = new FileReader(place);
    return await valueIn(decodeAll(await collect(bytes), settings, origin), `read ${origin.name} as JSON`);
  });
}

/** Most files are plain JSON, for which the engine's own parser is many times faster. */
async function valueIn(text: string, action: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    const { parseJsonTree } = await parser();
    const root = attempt(action, () => parseJsonTree(text));
    if (!root) throw failure(action, text.trim() === "" ? "it is empty" : "it holds only comments", SyntaxError);
    return root.value;
  }
}
