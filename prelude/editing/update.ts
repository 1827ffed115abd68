import { type PathLike, placeOf } from "../../disk/mod.ts";
import type { Printable } from "../../io/text/line_writer.ts";
import { checkFunction, optionsIn, type Shell, type Source } from "../../shell/mod.ts";
import { EDIT_HINTS, EDIT_OPTIONS, type EditOptions, editSettings, startEdit } from "./start.ts";

/**
 * Replaces the lines of a file with what a function makes of them, and tells whether that changed it. It takes the
 * same care as `inplace`, except that every line gets the ending of the file's first, since lines may have moved.
 *
 * Permissions: as for `inplace`.
 *
 * @example
 * ```ts
 * import { sort, uniq, update } from "@terrapin/shell";
 *
 * await update((lines) => lines.pipe(sort(), uniq()), ".gitignore");
 * ```
 */
export async function update(
  change: (lines: Shell<string>) => Source<Printable> | Promise<Source<Printable>>,
  path: PathLike,
  options?: EditOptions,
): Promise<boolean> {
  checkFunction("update((lines) => lines.pipe(…), path)", change);
  options = optionsIn<EditOptions>("update", arguments, 2, EDIT_OPTIONS, EDIT_HINTS);
  const place = placeOf("update", path);
  const how = editSettings("update", options, EDIT_OPTIONS);
  return await startEdit(place, how, ({ rewriteLines }, target) => rewriteLines(target, change));
}
