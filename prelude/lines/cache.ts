// The cache file is plain JSON Lines in UTF-8: one value on each line, and nothing else. It gets its name only when the
// source has finished, so a file that exists is whole. Every later release must go on reading this format.

import { act, type Action, type PathLike, type Place, placeOf, statusIfAny, writing } from "../../disk/mod.ts";
import { attempt, encodeUtf8, explain, failure, writeAllSync } from "../../host/mod.ts";
import { FileReader } from "../../io/read/file_reader.ts";
import { LineReader } from "../../io/text/line_reader.ts";
import { Draft } from "../../io/write/draft.ts";
import { ignoreOverflow } from "../../io/write/handle_writer.ts";
import {
  checkArity,
  checkFunction,
  Cursor,
  cursorFromCallback,
  deferred,
  describe,
  END,
  isPlainObject,
  later,
  type Move,
  type Shell,
  shellOf,
  sift,
  type Source,
  WAIT,
} from "../../shell/mod.ts";

/**
 * Streams the items stored at `path`, if an earlier run finished. If not, it calls `make`, streams that source, and
 * stores its items as JSON Lines. A value that JSON would change, such as a `Date` or `undefined`, is refused. Remove
 * the file to start afresh.
 *
 * Permissions: read and write to the file's folder.
 *
 * @example
 * ```ts
 * import { cache, find, stdout } from "@terrapin/shell";
 *
 * await stdout(cache("photos.jsonl", () => find(/\.jpe?g$/i, "archive")));
 * ```
 */
export function cache<T>(path: PathLike, make: () => Source<T> | Promise<Source<T>>): Shell<T> {
  const place = placeOf("cache", path);
  checkFunction("cache(path, () => source)", make);
  checkArity("cache", arguments, 2);
  return shellOf(deferred(() => cached(place, make), { pure: false }));
}

/** Reads the cache at a place, or else stores the source that `make` gives as it is read. */
async function cached<T>(place: Place, make: () => Source<T> | Promise<Source<T>>): Promise<Cursor<T>> {
  if (attempt(`read the cache ${place}`, () => statusIfAny(place.path))) return stored<T>(place);
  const source = await cursorFromCallback("The callback of cache", make());
  const storage: Action = { ...writing(place, "replace"), writes: "open" };
  try {
    const draft = await act({ ...storage, command: () => [] }, () => new Draft(place.path, `write the cache ${place}`));
    return storing(storage, draft!, source);
  } catch (error) {
    await source.close(error);
    throw error;
  }
}

function stored<T>(place: Place): Cursor<T> {
  const { bytes, origin } = new FileReader(place);
  const reader = new LineReader({ encoding: "utf-8", onInvalid: "throw", maxLineLength: Infinity }, origin);
  return sift<string, T>(reader.over(bytes), (line) => {
    try {
      if (reader.splitter.ending !== "") return JSON.parse(line);
    } catch { /* Reported below. */ }
    const cause = `line ${reader.splitter.count} is not a whole line of JSON: remove the file to have it made again`;
    throw failure(`read the cache ${place}`, cause, Deno.errors.InvalidData);
  }, { pure: true });
}

function storing<T>(storage: Action, draft: Draft, source: Cursor<T>): Cursor<T> {
  const action = `write the cache ${storage.target}`;
  let text = "";
  const flush = (): void => {
    try {
      writeAllSync(draft.file, encodeUtf8(text));
    } catch (error) {
      ignoreOverflow(explain(error, action));
    }
    text = "";
  };
  const commit = async (): Promise<void> => {
    // After a power cut, a file that was renamed but not yet written would pass for a finished, empty run.
    await draft.file.syncData();
    await act(storage, () => draft.commit({ keepHardLinks: false }));
  };
  return new Cursor<T>({
    source,
    pure: true,
    release: () => draft[Symbol.asyncDispose](),
    next(): Move<T> {
      const item = source.take();
      if (item === WAIT) return WAIT;
      if (item === END) {
        flush();
        return later<T, void>(commit(), () => END);
      }
      const flaw = flawIn(item, []);
      if (flaw) throw failure(action, `JSON would change ${flaw}; convert it with .map first`, TypeError);
      text += JSON.stringify(item) + "\n";
      if (text.length > 1 << 15) flush();
      return item;
    },
  });
}

/** Describes the first part of a value that would not come back from JSON as it is. */
function flawIn(value: unknown, ancestors: readonly object[]): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
  if (typeof value === "number") return Object.is(value, -0) ? "-0" : Number.isFinite(value) ? undefined : `${value}`;
  if (typeof value !== "object") return typeof value === "bigint" ? `the bigint ${value}` : describe(value);
  if (ancestors.includes(value)) return "an object that contains itself";
  const keys = Reflect.ownKeys(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));
  if (Array.isArray(value) ? keys.length !== value.length : !isPlainObject(value)) {
    return Array.isArray(value) ? "an array with holes or named properties" : describe(value);
  }
  for (const key of keys) {
    const flaw = typeof key === "symbol" ? "a symbol key" : flawIn(Reflect.get(value, key), [...ancestors, value]);
    if (flaw) return `${flaw} in ${describe(key)}`;
  }
}
