import { drain } from "../../shell/drain.ts";
import { Original, type Target } from "./original.ts";
import { Revision, withEnding } from "./revision.ts";

/** Does the work of `inplace` and its kin. */
export async function substitute(target: Target, edit: (line: string) => string): Promise<boolean> {
  const original = new Original(target);
  await using revision = new Revision(original);
  const { lines, reader: { decoder, splitter } } = original.read({ warn: true });
  let usualEnding = "\n";
  await drain(lines, (line) => {
    const edited = edit(line);
    const { ending } = splitter;
    usualEnding = ending || usualEnding;
    if (edited === line) return revision.begun && revision.add(line + ending);
    const text = withEnding(edited, usualEnding) + ending;
    if (revision.begun) return revision.add(text);
    const keep = (earlier: string, itsEnding: string): void => revision.add(earlier + itsEnding);
    return revision.begin(decoder, splitter.count - 1, keep).then(() => revision.add(text));
  });
  return revision.commit();
}
