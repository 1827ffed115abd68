import { encoderFor } from "../../io/text/encodings.ts";
import { type Printable, textOf } from "../../io/text/line_writer.ts";
import { type Cursor, END, WAIT } from "../../shell/cursor.ts";
import { consume, drain } from "../../shell/drain.ts";
import { type Shell, shellOf } from "../../shell/shell.ts";
import { cursorFromCallback, type Source } from "../../shell/source.ts";
import { Original, type Reading, type Target } from "./original.ts";
import { Revision, withEnding } from "./revision.ts";

/** Does the work of `update`. */
export async function rewrite(
  target: Target,
  change: (lines: Shell<string>) => Source<Printable> | Promise<Source<Printable>>,
): Promise<boolean> {
  const original = new Original(target);
  await using given = shellOf(original.read({ warn: true }).lines);
  await using revision = new Revision(original);
  const { lines, reader } = original.read({ warn: false });
  await consume(lines, async (old) => {
    const first = await old.read();
    const changed = await cursorFromCallback("The callback of update", change(given));
    await revise(revision, original, { lines: old, reader }, first, changed);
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
  const write = (line: string): void => revision.add((written++ > 0 ? ending : "") + withEnding(line, ending));
  await drain(changed, (item) => {
    const line = textOf("update", item);
    if (revision.begun) return write(line);
    if (line !== expected) return revision.begin(reader.decoder, same, write).then(() => write(line));
    same++;
    const next = old.take();
    if (next === WAIT) return old.read().then((late) => expected = late);
    expected = next;
  });
  if (!revision.begun && expected !== END) await revision.begin(reader.decoder, same, write);
  if (!revision.begun || written === 0) return;
  const last = encoderFor(reader.decoder.encoding)(ending.slice(-1));
  const wasTerminated = last.every((byte, i) => byte === original.tail.at(i - last.length));
  if (wasTerminated || first === END) revision.add(ending);
}
