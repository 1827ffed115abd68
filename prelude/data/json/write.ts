import { disk, type PathLike, type Place, placeOf, readWhole, streamAt } from "../../../disk/mod.ts";
import { attempt, failure, onDemand } from "../../../host/mod.ts";
import { decodeAll } from "../../../io/text/decoder.ts";
import { encoderFor } from "../../../io/text/encoders.ts";
import { markOf, unmarkedUtf16 } from "../../../io/text/encodings.ts";
import { readSettings } from "../../../io/text/options.ts";
import { writeToPath } from "../../../io/write/path_writer.ts";
import { arrayCursor, checkArity } from "../../../shell/mod.ts";
import { atCaller } from "../at_caller.ts";
import { pinned } from "../pinned.ts";
import { serialize } from "./serialize.ts";

const editor = onDemand(() => import("./edit.ts"));

/** The file that is to be replaced. */
interface OldFile {
  text: string;
  encoding: string;
  hasMark: boolean;
}

/**
 * Writes a value as JSON, and replaces the file as `output` does. In an existing file only the text of what differs is
 * changed, so comments, layout and the spelling of numbers stay. A new file is indented by two spaces. It refuses a
 * value that JSON would empty, such as a `Map` or `NaN`.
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
  const advice = "it keeps the file's layout; for another, use writeTextFile and JSON.stringify";
  checkArity("writeJson", arguments, 2, advice);
  const place = placeOf("writeJson", path);
  await atCaller(async () => {
    const serialized = serialize(value);
    const old = oldFileAt(place);
    if (old.text === "") return await replace(place, old, `${serialized.json}\n`);
    const target = pinned(place);
    const { editedJson } = await editor();
    await replace(target(), old, editedJson(old.text, serialized, (loss) => refuseLoss(target(), loss)));
  });
}

function replace(place: Place, { encoding, hasMark }: OldFile, text: string): Promise<void> {
  const bytes = encoderFor(encoding)(hasMark ? `\ufeff${text}` : text);
  return writeToPath(place, "replace", () => arrayCursor([bytes]));
}

function refuseLoss(place: Place, loss: string): void {
  throw failure(`write to ${place}`, `${loss}; edit it with inplace, or remove it first`, Deno.errors.InvalidData);
}

function hasContent(path: string): boolean {
  try {
    const { isFile, size } = disk().stat(path);
    return isFile && size > 0;
  } catch {
    // If the path cannot be looked at, the write will fail too, and its error says why.
    return false;
  }
}

function oldFileAt(place: Place): OldFile {
  const { path } = place;
  if (streamAt(path) !== undefined || !hasContent(path)) return { text: "", encoding: "utf-8", hasMark: false };
  const bytes = attempt(`read ${place}`, () => readWhole(disk(), path));
  const mark = markOf(bytes);
  const unmarked = mark ? undefined : unmarkedUtf16(bytes);
  const encoding = mark?.encoding ?? unmarked ?? "utf-8";
  const settings = readSettings("writeJson", {
    encoding: unmarked,
    onInvalid: encoding === "utf-8" ? "keep" : "replace",
  });
  return { text: decodeAll([bytes], settings, { name: `${place}`, sniff: false }), encoding, hasMark: !!mark };
}
