// Edits a file through any function of its lines, for `update`.

import { type Printable, textOf } from "../../io/text/line_writer.ts";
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
import { isReversible } from "./line_bytes.ts";
import type { Original, Reading } from "./original.ts";
import { Revision, withEnding } from "./revision.ts";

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
  return revision.commit();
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
    const versions = unusual?.get(line);
    revision.add(!versions ? withEnding(line, ending) : versions.length > 1 ? versions.pop()! : versions[0]);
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
  const last = original.encode(ending.slice(-1));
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
  await drain(first.lines, (line) => first.lineBytes!.encodesBack(line) || found.set(detach(line), []));
  if (found.size === 0) return undefined;
  const second = original.read({ warn: false });
  await drain(second.lines, (line) => found.get(line)?.push(second.lineBytes!.bytes.slice()));
  for (const versions of found.values()) versions.reverse();
  return found;
}
