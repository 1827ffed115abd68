// Writes chunks to a path.

import {
  act,
  type Action,
  causeAt,
  danglingEnd,
  disk,
  type Hop,
  type Place,
  visibleEnd,
  writing,
} from "../../disk/mod.ts";
import { blame, explain, siteOfCaller } from "../../host/mod.ts";
import { checkFlag, checkOptions, type Cursor, type Hints, ignore, sliceIsOver, turn } from "../../shell/mod.ts";
import { completeDraft, Draft, draftFor } from "./draft.ts";
import { writeToFile, writeToHandle } from "./handle_writer.ts";

const OWN_DESCRIPTOR = /^\/(?:dev|proc\/(self|thread-self|\d+)(?:\/task\/\d+)?)\/(?:fd\/)?(stdout|stderr|1|2)$/;
const HINTS: Hints = {
  append: "use append(path, source)",
  flag: "to add to a file, use append(path, source)",
  mode: "call chmod first or afterwards; an existing file keeps its mode",
  encoding: "text is written as UTF-8; for other bytes, use Bytes.output",
};

/** How to write to a path: by replacing the file at the end, by writing through like `>`, or like `>>`. */
export type WriteMode = "replace" | "truncate" | "append";

/** A source of chunks. It is told whether anybody can see them before the last has been written. */
export type Chunks = (visible: boolean) => Cursor<Uint8Array>;

/** What the error of a function with `OutputOptions` advises if no draft can be made. */
export const WRITE_THROUGH = "; or pass { atomic: false } to write straight to the file";

/** Options of `output`. */
export interface OutputOptions {
  /** Whether a regular file is replaced only once the source has succeeded (the default), or written like `>`. */
  atomic?: boolean;
}

/** Checks the options of `output`, and says how to write. */
export function outputMode(who: string, options: OutputOptions): "replace" | "truncate" {
  checkOptions(who, options, ["atomic"], HINTS);
  checkFlag(`The atomic of ${who}`, options.atomic ?? undefined);
  return options.atomic ?? true ? "replace" : "truncate";
}

/** The script's own stdout or stderr, if the place names one of them or is a link to it. */
export function standardStreamAt(place: Place): typeof Deno.stdout | undefined {
  return standardStreamOf(visibleEnd(place.path));
}

function standardStreamOf(end: Hop | undefined): typeof Deno.stdout | undefined {
  if (!end?.isStream) return undefined;
  const [, owner, name] = OWN_DESCRIPTOR.exec(end.path) ?? [];
  if (name === undefined || (/\d/.test(owner ?? "") && Number(owner) !== Deno.pid)) return undefined;
  return name === "stdout" || name === "1" ? Deno.stdout : Deno.stderr;
}

/** Opens what a write to a place goes to: a draft for a regular file that is replaced, and else the file itself. */
export function openToWrite(place: Place, how: WriteMode, advice: string): Promise<Draft | Deno.FsFile> {
  return openEnd(place, visibleEnd(place.path), how, advice);
}

async function openEnd(
  place: Place,
  end: Hop | undefined,
  how: WriteMode,
  advice: string,
): Promise<Draft | Deno.FsFile> {
  const action = `write to ${place}`;
  try {
    const { path } = place;
    if (how === "replace" && !end?.isStream) {
      return draftFor(path, action, advice) ?? await disk().openAsync(path, { write: true });
    }
    // What a link to a descriptor leads to is somebody's log, and is not to be emptied.
    const append = how === "append" || (end?.isStream === true && end.path !== path);
    const options = { write: true, create: true, append, truncate: !append };
    // Only a special file can make an opening wait, and handing one to another thread takes longer than a small write.
    if (end?.path === path && !end.isStream && (end.status?.isFile ?? true)) return disk().open(path, options);
    return await disk().openAsync(path, options).catch((error) => {
      const missing = danglingEnd(path);
      if (missing === undefined) throw error;
      return disk().openAsync(missing, options);
    });
  } catch (error) {
    throw explain(error, action, causeAt(place.path, error));
  }
}

/** Writes every chunk to a path. `action` is what is printed of that, if not the plain write. */
export async function writeToPath(
  place: Place,
  how: WriteMode,
  chunks: Chunks,
  { advice = "", action }: { advice?: string; action?: Action } = {},
): Promise<void> {
  const end = visibleEnd(place.path);
  const standard = standardStreamOf(end);
  if (standard) return await writeToHandle(standard, chunks(true));
  await act(action ?? writing(place, how === "append" ? how : "replace"), () => write(place, end, how, chunks, advice));
}

async function write(
  place: Place,
  end: Hop | undefined,
  how: WriteMode,
  chunks: Chunks,
  advice: string,
): Promise<void> {
  const [name, site] = [`${place}`, siteOfCaller()];
  let target: Draft | Deno.FsFile;
  try {
    target = await openEnd(place, end, how, advice);
  } catch (error) {
    await chunks(true).close(error).catch(ignore);
    throw blame(error, site);
  }
  if (!(target instanceof Draft)) {
    using file = target;
    await writeToFile(file, chunks(true), name);
    if (sliceIsOver()) await turn();
  } else {
    await using draft = target;
    await completeDraft(draft, chunks(false), name);
  }
}
