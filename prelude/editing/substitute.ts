import type { Substitution } from "../../pattern/substitute.ts";
import { takeFirst } from "../../shell/mod.ts";
import { located } from "./callback_error.ts";
import type { Original } from "./original.ts";
import { checkCharacters, type Replaced, Revision, withEnding } from "./revision.ts";

/** Replaces the matches in each line of a file. */
export async function substitute(original: Original, { run, each }: Substitution): Promise<boolean> {
  await using revision = new Revision(original);
  const reading = original.read({ warn: true });
  const { decoder, splitter } = reading.reader;
  let usualEnding = "\n";

  /** The changes to a line, if any. Where encoding gives the same bytes back, the whole line counts as one change. */
  function changesIn(line: string): Replaced[] | undefined {
    let by: string;
    try {
      if (reading.lineBytes) return matchesIn(line);
      by = run(line);
    } catch (error) {
      throw located(error, original.target.name, `line ${splitter.count}`);
    }
    if (by === line) return undefined;
    checkCharacters(original, line, by);
    return [{ start: 0, end: line.length, by }];
  }

  function matchesIn(line: string): Replaced[] | undefined {
    const changes: Replaced[] = [];
    each(line, (start, end, by) => by !== line.slice(start, end) && changes.push({ start, end, by }));
    return changes.length > 0 ? changes : undefined;
  }

  function write(line: string, changes: Replaced[]): void {
    let from = 0;
    for (const { start, end, by } of changes) {
      revision.keep(reading, line, from, start);
      revision.add(withEnding(by, usualEnding));
      from = end;
    }
    revision.keep(reading, line, from, line.length);
    revision.add(splitter.ending);
  }

  function begin(): Promise<void> {
    revision.begin(decoder);
    const again = original.read({ warn: false });
    return revision.from(takeFirst(again.lines, splitter.count - 1), (line) => revision.keepLine(again, line));
  }

  await revision.from(reading.lines, (line) => {
    const changes = changesIn(line);
    usualEnding = splitter.ending || usualEnding;
    if (!revision.begun) return changes && begin().then(() => write(line, changes));
    return changes ? write(line, changes) : revision.keepLine(reading, line);
  });
  return revision.commit();
}
