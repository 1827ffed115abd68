// Edits a file line by line: by a substitution, or through any stage.

import { encoderFor } from "../../io/text/encoders.ts";
import { type Printable, textOf } from "../../io/text/line_writer.ts";
import type { Substitution } from "../../pattern/substitute.ts";
import {
  consume,
  type Cursor,
  cursorFromCallback,
  detach,
  drain,
  END,
  type Shell,
  shellOf,
  type Source,
  takeFirst,
  WAIT,
} from "../../shell/mod.ts";
import { isReversible, type Original, type Reading } from "./original.ts";
import { checkCharacters, type Replaced, Revision, withEnding } from "./revision.ts";

/** Replaces the matches in each line of a file. */
export async function substitute(original: Original, { run, each }: Substitution): Promise<boolean> {
  await using revision = new Revision(original);
  const reading = original.read({ warn: true });
  const { decoder, splitter } = reading.reader;
  let usualEnding = "\n";

  /** Gives no stretch if the line stays as it is. Where its bytes do not matter, one stretch serves for all of it. */
  function changesIn(line: string): Replaced[] | undefined {
    if (!reading.spelling) {
      const by = run(line);
      if (by === line) return undefined;
      checkCharacters(original, line, by);
      return [{ start: 0, end: line.length, by }];
    }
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
  return await revision.commit();
}

/** Makes the new lines of a file from its old ones. */
export type Change = (lines: Shell<string>) => Source<Printable> | Promise<Source<Printable>>;

/** Replaces the lines of a file with what `change` makes of them. */
export async function rewrite(original: Original, change: Change): Promise<boolean> {
  await using given = shellOf(original.read({ warn: true }).lines);
  await using revision = new Revision(original);
  const reading = original.read({ warn: false });
  await consume(reading.lines, async (old) => {
    const first = await old.read();
    const changed = await cursorFromCallback("The callback of update", change(given));
    await revise(revision, original, { ...reading, lines: old }, first, changed);
  });
  return await revision.commit();
}

/** Reads the old lines beside the new ones until they differ, and from then on writes the new ones. */
async function revise(
  revision: Revision,
  original: Original,
  { lines: old, reader }: Reading,
  first: string | typeof END,
  changed: Cursor<Printable>,
): Promise<void> {
  const ending = reader.splitter.ending || "\n";
  let expected = first;
  let same = 0;
  let written = 0;
  let unusual: Map<string, Uint8Array[]> | undefined;

  function write(line: string): void {
    if (written++ > 0) revision.add(ending);
    const spellings = unusual?.get(line);
    revision.add(!spellings ? withEnding(line, ending) : spellings.length > 1 ? spellings.pop()! : spellings[0]);
  }

  async function begin(): Promise<void> {
    revision.begin(reader.decoder);
    if (!isReversible(original.target.settings)) unusual = await unusualLines(original);
    await revision.from(takeFirst(original.read({ warn: false }).lines, same), write);
  }

  await revision.from(changed, (item) => {
    const line = textOf("update", item);
    if (revision.begun) return write(line);
    if (line !== expected) return begin().then(() => write(line));
    same++;
    const next = old.take();
    if (next === WAIT) return old.read().then((late) => expected = late);
    expected = next;
  });
  if (!revision.begun && expected !== END) await begin();
  if (!revision.begun || written === 0) return;
  const last = encoderFor(reader.decoder.encoding)(ending.slice(-1));
  const wasTerminated = last.every((byte, i) => byte === original.tail.at(i - last.length));
  if (wasTerminated || first === END) revision.add(ending);
}

/**
 * Finds the lines whose bytes encoding would not give back. They may move, so they are known by their text, and each
 * text gets the bytes of all the lines that have it, last first.
 */
async function unusualLines(original: Original): Promise<Map<string, Uint8Array[]> | undefined> {
  const found = new Map<string, Uint8Array[]>();
  const first = original.read({ warn: false });
  await drain(first.lines, (line) => first.spelling!.isUsual(line) || found.set(detach(line), []));
  if (found.size === 0) return undefined;
  const second = original.read({ warn: false });
  await drain(second.lines, (line) => found.get(line)?.push(second.spelling!.bytes.slice()));
  for (const spellings of found.values()) spellings.reverse();
  return found;
}
