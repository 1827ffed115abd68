import { charactersOf } from "./cells.ts";
import type { Key } from "./keys.ts";

/** A line that is being typed. */
export class LineEditor {
  /** The text up to the cursor. */
  before = "";
  /** The text from the cursor on. */
  after = "";

  get text(): string {
    return this.before + this.after;
  }

  /** Does what a key says. One that does not edit is passed over. */
  press(key: Key): void {
    const { before, after } = this;
    if (typeof key === "object") return void (this.before += key.text);
    const last = charactersOf(before).at(-1) ?? "";
    const next = charactersOf(after)[0] ?? "";
    const [butLast, butNext] = [before.slice(0, before.length - last.length), after.slice(next.length)];
    const edits: Partial<Record<typeof key, [string, string]>> = {
      left: [butLast, last + after],
      right: [before + next, butNext],
      home: ["", before + after],
      end: [before + after, ""],
      backspace: [butLast, after],
      delete: [before, butNext],
      eof: [before, butNext],
      eraseStart: ["", after],
      eraseRest: [before, ""],
      eraseWord: [before.slice(0, before.trimEnd().lastIndexOf(" ") + 1), after],
    };
    [this.before, this.after] = edits[key] ?? [before, after];
  }
}
