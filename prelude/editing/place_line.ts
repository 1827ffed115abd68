import { drain } from "../../shell/mod.ts";
import type { Original } from "./original.ts";
import { Revision } from "./revision.ts";

/** Puts `wanted` in place of the last line that matches, or else at the end of a file that lacks it. */
export async function placeLine(
  original: Original,
  wanted: string,
  matches: ((line: string) => boolean) | undefined,
): Promise<boolean> {
  const { lines, reader: { decoder, splitter } } = original.read({ warn: true });
  let isThere = false;
  let last: { number: number; isWanted: boolean } | undefined;
  let ending = "\n";
  await drain(lines, (line) => {
    isThere ||= line === wanted;
    ending = splitter.ending || ending;
    if (matches?.(line)) last = { number: splitter.count, isWanted: line === wanted };
  });
  if (last?.isWanted ?? isThere) return false;

  await using revision = new Revision(original);
  revision.begin(decoder);
  const again = original.read({ warn: false });
  const copied = again.reader.splitter;
  await revision.from(again.lines, (line) => {
    if (copied.count === last?.number) revision.add(wanted + copied.ending);
    else revision.keepLine(again, line);
  });
  if (!last) {
    if (copied.count > 0 && copied.ending === "") revision.add(ending);
    revision.add(wanted + ending);
  }
  return revision.commit();
}
