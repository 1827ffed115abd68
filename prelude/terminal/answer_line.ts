// Gets one line in answer to a question, in the way that suits the source of answers and stderr.

import { canDraw, makeWay, occupy, world } from "../../host/mod.ts";
import { answerSource, nextLine } from "./answer_source.ts";
import { displayable, print } from "./drawing.ts";
import { readKeys, type View } from "./keys.ts";
import { LineEditor } from "./line_editor.ts";
import { Panel } from "./panel.ts";

/** Whether keys can be read one by one, and their effect drawn. */
export function isInteractive(): boolean {
  return answerSource().isTerminal() && canDraw();
}

/** Shows a question and reads a line, or gives `undefined` at the end of input. */
export async function lineFor(question: string, hidden: boolean): Promise<string | undefined> {
  if (isInteractive()) return await editedLine(question, hidden);
  makeWay();
  if (!hidden || !answerSource().isTerminal()) return await plainLine(question, hidden);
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
  const shown = (text: string): string => hidden ? "" : displayable(text);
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

/** Reads a line that is piped in, or that the terminal edits by itself. */
async function plainLine(question: string, hidden: boolean): Promise<string | undefined> {
  let isOpen = true;
  const closeLine = (): void => {
    if (isOpen) print("\n");
    isOpen = false;
  };
  print(question);
  const leave = occupy({ makeWay: closeLine });
  try {
    const line = await nextLine();
    if (line === undefined) return undefined;
    if (answerSource().isTerminal()) {
      // The terminal has shown the Enter key.
      if (world().stderr.isTerminal()) isOpen = false;
    } else if (!hidden) {
      // A log should show what was answered, and to which question if other output has come between.
      print(`${isOpen ? "" : question}${displayable(line)}`);
      isOpen = true;
    }
    return line;
  } finally {
    leave();
    closeLine();
  }
}
