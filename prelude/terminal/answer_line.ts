// Gets one line in answer to a question, in the way that suits stdin and stderr.

import { canDraw, makeWay, occupy } from "../../host/mod.ts";
import { SharedInput } from "../../io/shared_input.ts";
import { readSettings } from "../../io/text/decoder.ts";
import { consume, END } from "../../shell/mod.ts";
import { displayable, print } from "./drawing.ts";
import { readKeys, type View } from "./keys.ts";
import { LineEditor } from "./line_editor.ts";
import { Panel } from "./panel.ts";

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
