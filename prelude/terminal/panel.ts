// Draws a prompt where the cursor is. The cursor stays in the first of the rows that change, and nothing above it is
// ever erased. So output that comes unannounced, or a new window size, may leave the prompt untidy but loses nothing.

import { makeWay, occupy } from "../../host/mod.ts";
import { charactersOf, fitting, widthOf } from "./cells.ts";
import { listenToSignal } from "./changes.ts";
import { CSI, ERASE_REST, freshLine, print, size, unwrapped } from "./drawing.ts";
import type { View } from "./keys.ts";

/** With fewer cells than this after the question, the answer gets a row of its own. */
const LEAST_ROOM = 12;
/** How long other output has to pause before the prompt comes back. */
const QUIET_MS = 30;

/** What follows the question. */
export interface PanelContent {
  /** The answer so far, up to the cursor. */
  before: string;
  /** The answer from the cursor on. */
  after: string;
  /** The rows under it. */
  below: string[];
}

/** A question with its answer in the making, which steps aside for the script's other output. */
export class Panel implements View, Disposable {
  /** What replaces the content when the panel is left. */
  answer: string | undefined;
  readonly #question: string;
  readonly #content: (columns: number, rows: number) => PanelContent;
  readonly #stops = [
    occupy({ makeWay: () => this.#stepAside() }),
    listenToSignal("SIGWINCH", () => this.#shown && this.draw()),
  ];
  /** The part of the question that stands in the cursor's row, if the panel is on the screen. */
  #shown?: { lead: string };
  #comeback?: ReturnType<typeof setTimeout>;

  constructor(question: string, content: (columns: number, rows: number) => PanelContent) {
    this.#question = question;
    this.#content = content;
  }

  draw(): void {
    const { columns, rows } = size();
    const lead = this.#lead(columns);
    const { before, after, below } = this.#content(columns, rows);
    const room = columns - 1 - widthOf(lead);
    // A long answer scrolls sideways, so that the cursor stays in sight.
    const ahead = Math.min(widthOf(after), Math.floor(room / 3));
    const left = fitting(charactersOf(before).reverse(), room - ahead).reverse().join("");
    const right = fitting(charactersOf(after), room - widthOf(left)).join("");
    const under = below.length === 0 ? "" : `\n${below.join("\n")}${CSI}${below.length}A`;
    const back = right + under === "" ? "" : `\r${lead}${left}`;
    print(unwrapped(`\r${lead}${left}${right}${ERASE_REST}${under}${back}`));
  }

  leave(): void {
    print(`\r${this.#lead(size().columns)}${ERASE_REST}${this.answer ?? ""}\n`);
    this.#shown = undefined;
  }

  [Symbol.dispose](): void {
    for (const stop of this.#stops) stop();
    clearTimeout(this.#comeback);
  }

  /** Puts the question on the screen if it is not there, and gives what of it belongs in the cursor's row. */
  #lead(columns: number): string {
    const fits = widthOf(this.#question) + LEAST_ROOM <= columns;
    if (!this.#shown) {
      makeWay();
      print(freshLine());
    }
    clearTimeout(this.#comeback);
    this.#comeback = undefined;
    if (!fits && this.#shown?.lead !== "> ") print(`\r${ERASE_REST}${this.#question.trimEnd()}\n`);
    this.#shown = { lead: fits && this.#shown?.lead !== "> " ? this.#question : "> " };
    return this.#shown.lead;
  }

  #stepAside(): void {
    if (!this.#shown && this.#comeback === undefined) return;
    if (this.#shown) print(`\r${ERASE_REST}`);
    this.#shown = undefined;
    clearTimeout(this.#comeback);
    this.#comeback = setTimeout(() => this.draw(), QUIET_MS);
  }
}
