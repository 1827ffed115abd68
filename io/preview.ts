// What a dry run shows in place of a write.

import type { Place } from "../host/place.ts";
import { report } from "../host/gate/report.ts";
import type { Cursor } from "../shell/cursor.ts";
import { drain } from "../shell/drain.ts";

/** Reads the chunks, and reports that they would replace a file, be added to it, or be its edited content. */
export async function previewWrite(
  place: Place,
  how: "write" | "append" | "edit",
  chunks: Cursor<Uint8Array>,
): Promise<void> {
  await drain(chunks, () => {});
  report(how === "edit" ? ["patch", place] : ["cat", { syntax: how === "append" ? ">>" : ">" }, place]);
}
