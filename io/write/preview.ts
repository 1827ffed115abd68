// What a dry run shows in place of a write.

import { concat } from "@std/bytes/concat";
import { type Place, report, shownPath } from "../../disk/mod.ts";
import { type Content, contentAt, MOST_BYTES } from "../../disk/report/content.ts";
import { NOTHING, onDemand, tell } from "../../host/mod.ts";
import { consume, type Cursor, END, finishesWithin, sliceIsOver, turn } from "../../shell/mod.ts";
import { borrowFrom } from "../shortcuts.ts";

const changes = onDemand(() => import("../../disk/report/change.ts"));

/** How long a source that is too large is still read, so that most run all their callbacks and show any failure. */
const OVERTIME_MS = 1000;

/**
 * Reads the chunks, and reports that they would replace a file, be added to it, or be its edited content. A source
 * that is too large for a diff may be closed before its end, but that of an edit, which is finite, never is.
 */
export async function previewWrite(
  place: Place,
  how: "write" | "append" | "edit",
  chunks: Cursor<Uint8Array>,
): Promise<void> {
  const written = await contentOf(chunks, how === "edit");
  const { describeChange } = await changes();
  const present = contentAt(place.path);
  // The file of an edit can be missing because the action that would have made it was skipped.
  const isUnknown = present === "unknown" || (present === "missing" && how === "edit");
  const lines = isUnknown ? [] : describeChange(shownPath(place), present, written, how === "append");
  report(how === "edit" ? ["patch", place] : ["cat", { syntax: how === "append" ? ">>" : ">" }, place]);
  if (lines.length > 0) tell(lines.join("\n"));
}

/** Reads and closes a source. Without `toItsEnd`, it gives up on one that goes on long after it has grown too large. */
function contentOf(chunks: Cursor<Uint8Array>, toItsEnd: boolean): Promise<Content> {
  borrowFrom(chunks);
  return consume(chunks, async (cursor) => {
    let kept = NOTHING;
    let size = 0;
    const readUpTo = async (most: number): Promise<void> => {
      for (let chunk; size <= most && (chunk = await cursor.read()) !== END; size += chunk.length) {
        const needed = size + chunk.length;
        if (needed <= MOST_BYTES) {
          if (needed > kept.length) kept = concat([kept, new Uint8Array(needed)]);
          kept.set(chunk, size);
        }
        if (sliceIsOver()) await turn();
      }
    };
    await readUpTo(MOST_BYTES);
    if (size <= MOST_BYTES) return { size, bytes: kept.subarray(0, size) };
    const rest = readUpTo(Infinity);
    if (!toItsEnd && !await finishesWithin(OVERTIME_MS, rest)) return { size, unfinished: true };
    await rest;
    return { size };
  });
}
