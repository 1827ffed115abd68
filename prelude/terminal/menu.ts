// Picks one of some choices: by what was typed, or from a list with the arrow keys.

import { cyan, dim } from "@std/fmt/colors";
import { clipped } from "./cells.ts";
import { displayable, paint } from "./drawing.ts";
import { type Key, readKeys } from "./keys.ts";
import { LineEditor } from "./line_editor.ts";
import { Panel, type PanelContent } from "./panel.ts";

const MOST_ROWS = 12;

/** The index of the choice that an answer names, or -1. A name comes before a number, and case counts only if it must. */
export function indexNamed(choices: readonly string[], answer: string): number {
  const text = choices.includes(answer) ? answer : answer.trim();
  if (choices.includes(text)) return choices.indexOf(text);
  if (/^\d+$/.test(text)) return Number(text) <= choices.length ? Number(text) - 1 : -1;
  const alike = choices.filter((choice) => choice.toLowerCase() === text.toLowerCase());
  return alike.length === 1 ? choices.indexOf(alike[0]) : -1;
}

class Menu {
  /** The index of the selected choice, or -1 while what was typed names none. */
  selected: number;
  readonly typed = new LineEditor();
  readonly #choices: readonly string[];
  readonly #first: number;
  #top = 0;

  constructor(choices: readonly string[], first: number) {
    this.#choices = choices;
    this.selected = this.#first = first;
  }

  press(key: Key): void {
    const { selected, typed } = this;
    const { length } = this.#choices;
    const moves: Partial<Record<Key & string, number>> = {
      up: selected <= 0 ? length - 1 : selected - 1,
      down: (selected + 1) % length,
      pageUp: Math.max(0, selected - MOST_ROWS),
      pageDown: Math.min(length - 1, selected + MOST_ROWS),
      home: 0,
      end: length - 1,
      enter: this.#first,
    };
    const move = typeof key === "string" ? moves[key] : undefined;
    if (move !== undefined) {
      typed.before = typed.after = "";
      this.selected = move;
      return;
    }
    const earlier = typed.text;
    typed.press(key);
    if (typed.text !== earlier) this.selected = typed.text === "" ? this.#first : this.#indexBegun(typed.text);
  }

  #indexBegun(text: string): number {
    const named = indexNamed(this.#choices, text);
    return named >= 0
      ? named
      : this.#choices.findIndex((choice) => choice.toLowerCase().startsWith(text.toLowerCase()));
  }

  content(columns: number, rows: number): PanelContent {
    const { length } = this.#choices;
    const count = Math.max(1, Math.min(length, MOST_ROWS, rows - 3));
    if (this.selected >= 0) this.#top = Math.min(this.selected, Math.max(this.#top, this.selected - count + 1));
    const top = this.#top = Math.min(this.#top, length - count);
    const below = this.#choices.slice(top, top + count).map((choice, i) => {
      const name = clipped(displayable(choice), columns - 3);
      return top + i === this.selected ? paint(cyan, `❯ ${name}`) : `  ${name}`;
    });
    if (count < length) below.push(paint(dim, `  (${top + 1}-${top + count} of ${length})`));
    return { before: displayable(this.typed.before), after: displayable(this.typed.after), below };
  }
}

/** Shows a list, and gives the index of what is picked, or `undefined` at the end of input. */
export async function pickFrom(
  question: string,
  choices: readonly string[],
  first: number,
): Promise<number | undefined> {
  const menu = new Menu(choices, first);
  using panel = new Panel(question, (columns, rows) => menu.content(columns, rows));
  let picked: number | undefined;
  await readKeys(panel, (key) => {
    if (key === "eof" && menu.typed.text === "") return true;
    if (key === "enter" && menu.selected >= 0) {
      picked = menu.selected;
      panel.answer = displayable(choices[picked]);
    } else menu.press(key);
    return picked !== undefined;
  });
  return picked;
}
