import { format, LF } from "@std/fs/eol";
import { failure, tried } from "../../host/mod.ts";
import { occurrences } from "../../io/text/decoder.ts";
import type { Substitution } from "../../pattern/substitute.ts";
import { splitsPair } from "../../pattern/tree.ts";
import { drain } from "../../shell/mod.ts";
import { located } from "./callback_error.ts";
import type { Original } from "./original.ts";
import { checkCharacters, type Replaced, Revision, withEnding } from "./revision.ts";

/**
 * Replaces the matches in the whole text of a file, in which every line ending reads as LF. `search` finds the same
 * matches without the replacement's callback.
 */
export async function substituteWhole(
  original: Original,
  { each }: Substitution,
  search: () => Substitution,
): Promise<boolean> {
  const { lines, reader: { decoder, splitter } } = original.read({ warn: true });
  let text = "";
  let firstEnding = "";
  await drain(lines, (line) => {
    firstEnding ||= splitter.ending;
    try {
      text += splitter.ending ? line + LF : line;
    } catch {
      throw failure(original.action, "it is too long for one string: edit it without multiline", RangeError);
    }
  });
  const changes: Replaced[] = [];
  let lastEnd = 0;
  let count = 0;
  try {
    each(text, (start, end, by) => {
      lastEnd = end;
      count++;
      const change = narrowed(text, { start, end, by: format(by, LF) });
      if (change.start < change.end || change.by !== "") changes.push(change);
    });
  } catch (error) {
    const start = startOfMatch(search(), text, count);
    const line = 1 + occurrences(text, LF, 0, start ?? lastEnd);
    throw located(error, original.target.name, start === undefined ? `line ${line} or later` : `line ${line}`);
  }
  if (changes.length === 0) return false;
  if (changes.some(({ start, end, by }) => splitsPair(text, start) || splitsPair(text, end) || !by.isWellFormed())) {
    const pieces = changes.map(({ start, by }, i) => text.slice(changes[i - 1]?.end ?? 0, start) + by);
    checkCharacters(original, text, pieces.join("") + text.slice(changes.at(-1)!.end));
  }

  await using revision = new Revision(original);
  revision.begin(decoder);
  await apply(revision, original, changes, firstEnding || LF);
  return revision.commit();
}

/** Where the match with this index starts, if that can be found without calling the user's code again. */
function startOfMatch({ each, pure }: Substitution, text: string, index: number): number | undefined {
  const starts: number[] = [];
  if (pure) tried(() => each(text, (start) => starts.push(start)));
  return starts[index];
}

/** Leaves out what a replacement repeats at either end of its match, since those lines may well be untouched. */
function narrowed(text: string, { start, end, by }: Replaced): Replaced {
  const most = Math.min(end - start, by.length);
  let head = 0;
  let tail = 0;
  while (head < most && text[start + head] === by[head]) head++;
  if (splitsPair(by, head)) head--;
  while (head + tail < most && text[end - tail - 1] === by[by.length - tail - 1]) tail++;
  if (splitsPair(by, by.length - tail)) tail--;
  return { start: start + head, end: end - tail, by: by.slice(head, by.length - tail) };
}

/** Reads the file again, and copies all that lies between the changes. */
async function apply(revision: Revision, original: Original, changes: Replaced[], ending: string): Promise<void> {
  const reading = original.read({ warn: false });
  let next = 0;
  /** In the whole text: where the present line starts, and how far it has been copied or replaced. */
  let lineStart = 0;
  let done = 0;
  await revision.from(reading.lines, (line) => {
    const lineEnd = lineStart + line.length;
    for (; changes[next]?.start <= lineEnd; next++) {
      revision.keep(reading, line, done - lineStart, changes[next].start - lineStart);
      revision.add(withEnding(changes[next].by, ending));
      done = changes[next].end;
    }
    if (done <= lineEnd) {
      revision.keep(reading, line, done - lineStart, line.length);
      revision.add(reading.reader.splitter.ending);
      done = lineEnd + 1;
    }
    lineStart = lineEnd + 1;
  });
  for (const { by } of changes.slice(next)) revision.add(withEnding(by, ending));
}
