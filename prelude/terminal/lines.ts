// Gets one line in answer to a question, in the way that suits stdin and stderr.

import { canDraw, makeWay, occupy } from "../../host/mod.ts";
import { SharedInput } from "../../io/shared_input.ts";
import { readSettings } from "../../io/text/decoder.ts";
import { consume, END } from "../../shell/mod.ts";
import { LineEditor, readKeys, type View } from "./keys.ts";
import {
  charactersOf,
  CSI,
  ERASE_REST,
  fitting,
  freshLine,
  harmless,
  onSignal,
  print,
  size,
  unwrapped,
  widthOf,
} from "./terminal.ts";

// Draws a prompt where the cursor is. The cursor stays in the first of the rows that change, and nothing above it is
// ever erased. So output that comes unannounced, or a new window size, may leave the prompt untidy but loses nothing.

/** With fewer cells than this after the question, the answer gets a row of its own. */
const LEAST_ROOM = 12;
/** How long other output has to pause before the prompt comes back. */
const QUIET_MS = 30;

/** What follows the question. */
export interface Picture {
  /** The answer so far, up to the cursor. */
  before: string;
  /** The answer from the cursor on. */
  after: string;
  /** The rows under it. */
  below: string[];
}

/** A question with its answer in the making, which steps aside for the script's other output. */
export class Panel implements View, Disposable {
  /** What replaces the picture when the panel is left. */
  answer: string | undefined;
  readonly #question: string;
  readonly #picture: (columns: number, rows: number) => Picture;
  readonly #stops = [
    occupy({ makeWay: () => this.#stepAside() }),
    onSignal("SIGWINCH", () => this.#shown && this.draw()),
  ];
  /** The part of the question that stands in the cursor's row, if the panel is on the screen. */
  #shown?: { lead: string };
  #comeback?: ReturnType<typeof setTimeout>;

  constructor(question: string, picture: (columns: number, rows: number) => Picture) {
    this.#question = question;
    this.#picture = picture;
  }

  draw(): void {
    const { columns, rows } = size();
    const lead = this.#lead(columns);
    const { before, after, below } = this.#picture(columns, rows);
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

/** Whether keys can be read one by one, and their effect drawn. */
export function isInteractive(): boolean {
  return Deno.stdin.isTerminal() && canDraw();
}

/** Shows a question and reads a line, or gives `undefined` at the end of input. */
export async function lineFor(question: string, hidden: boolean): Promise<string | undefined> {
  if (isInteractive()) return await editedLine(question, hidden);
  makeWay();
  if (!hidden || !Deno.stdin.isTerminal()) return await plainLine(question);
  const editor = new LineEditor();
  let shown = false;
  const view: View = {
    draw() {
      if (!shown) print(question);
      shown = true;
    },
    leave() {
      print("\n");
      shown = false;
    },
  };
  return await typedLine(editor, view, () => {});
}

async function editedLine(question: string, hidden: boolean): Promise<string | undefined> {
  const editor = new LineEditor();
  const shown = (text: string): string => hidden ? "" : harmless(text);
  using panel = new Panel(question, () => ({ before: shown(editor.before), after: shown(editor.after), below: [] }));
  return await typedLine(editor, panel, () => panel.answer = shown(editor.text));
}

async function typedLine(editor: LineEditor, view: View, onEnter: () => void): Promise<string | undefined> {
  let line: string | undefined;
  await readKeys(view, (key) => {
    if (key === "eof" && editor.text === "") return true;
    editor.press(key);
    if (key !== "enter") return false;
    onEnter();
    line = editor.text;
    return true;
  });
  return line;
}

/** A piped answer is not repeated on stderr, since the script may be about to make a secret of it. */
async function plainLine(question: string): Promise<string | undefined> {
  let isOpen = true;
  const closeLine = (): void => {
    if (isOpen) print("\n");
    isOpen = false;
  };
  print(question);
  const leave = occupy({ makeWay: closeLine });
  try {
    const lines = SharedInput.of(Deno.stdin).lines(readSettings("readline", {}), true);
    const line = await consume(lines, (cursor) => cursor.read());
    if (line === END) return undefined;
    // A terminal has shown the Enter key.
    if (Deno.stdin.isTerminal() && Deno.stderr.isTerminal()) isOpen = false;
    return line;
  } finally {
    leave();
    closeLine();
  }
}
