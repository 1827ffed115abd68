// Writes to the terminal on stderr, and sees to it that whatever was changed there is put back.

import {
  atAbruptEnd,
  canDraw,
  encodeUtf8,
  mask,
  maySignalItself,
  printable,
  tried,
  writeAllSync,
} from "../../host/mod.ts";

/** The start of most control codes. */
export const CSI = "\x1b[";
/** Notes where the cursor is. */
export const SAVE = "\x1b7";
/** Puts the cursor back where `SAVE` found it. */
export const RESTORE = "\x1b8";
/** Erases from the cursor on. In the top left corner, tmux would take a bare `CSI J` for `clear`, and keep a copy. */
export const ERASE_REST: string = `${SAVE}${CSI}K${CSI}C${CSI}J${RESTORE}`;

/** Writes to stderr at once. A closed one is no reason to fail. */
export function print(text: string): void {
  if (text !== "") tried(() => writeAllSync(Deno.stderr, encodeUtf8(text)));
}

/** The terminal's size, or the usual one if it has none. */
export function size(): { columns: number; rows: number } {
  let known = { columns: 0, rows: 0 };
  tried(() => known = Deno.consoleSize());
  return { columns: known.columns || 80, rows: known.rows || 24 };
}

/** Colours text, if stderr can show that. */
export function paint(colour: (text: string) => string, text: string): string {
  return canDraw() && text !== "" ? colour(text) : text;
}

/** Codes with wrapping turned off, so that a row whose width was misjudged spills into no other. */
export function unwrapped(codes: string): string {
  return `${CSI}?7l${codes}${CSI}?7h`;
}

/** The codes that go to the next line only if this one has been begun: a row of spaces wraps only then. */
export function freshLine(): string {
  return `${" ".repeat(size().columns)}\r${CSI}K`;
}

/** Listens for a signal where the system has it, and returns the function that stops. */
export function onSignal(signal: Deno.Signal, listener: () => void): () => void {
  tried(() => Deno.addSignalListener(signal, listener));
  return () => void tried(() => Deno.removeSignalListener(signal, listener));
}

/**
 * Makes a change to the terminal, and returns the function that undoes it. It is also undone if the script ends or is
 * suspended, and made again if the script then goes on.
 */
export function changeTerminal(make: () => void, undo: () => void): () => void {
  let release: (() => void) | undefined;
  let revival: ReturnType<typeof setTimeout> | undefined;
  const leave = (): void => {
    if (!release) return;
    tried(undo);
    release();
    release = undefined;
  };
  const enter = (): void => {
    leave();
    release = atAbruptEnd({
      now() {
        leave();
        // A script with a listener of its own can outlive the signal.
        Deno.unrefTimer(revival = setTimeout(enter));
      },
    });
    make();
  };
  const suspend = (): void => {
    leave();
    Deno.kill(Deno.pid, "SIGSTOP");
  };
  const listeners = [onSignal("SIGCONT", enter), ...maySignalItself() ? [onSignal("SIGTSTP", suspend)] : []];
  enter();
  return () => {
    clearTimeout(revival);
    leave();
    for (const stop of listeners.splice(0)) stop();
  };
}

// Fits text to the cells of a terminal. Terminals differ on some widths, so whoever draws also turns wrapping off.

const WIDE = new RegExp(
  "^[\\p{Emoji_Presentation}\\u1100-\\u115f\\u2e80-\\ua4cf\\uac00-\\ud7a3\\uf900-\\ufaff\\ufe30-\\ufe6f" +
    "\\uff01-\\uff60\\uffe0-\\uffe6\\u{20000}-\\u{3ffff}]|\\ufe0f",
  "u",
);

let segmenter: Intl.Segmenter | undefined;

/** Makes a label or a question fit to show: on one line, with no secret, and unable to act on the terminal. */
export function harmless(text: string): string {
  return printable(mask(text).replace(/\r?\n|\t/g, " "));
}

/** Splits text into what a reader takes for characters. */
export function charactersOf(text: string): string[] {
  if (/^[ -~]*$/.test(text)) return [...text];
  return Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment);
}

const cellsOf = (character: string): number => WIDE.test(character) ? 2 : 1;

/** How many cells text takes. */
export function widthOf(text: string): number {
  return charactersOf(text).reduce((width, character) => width + cellsOf(character), 0);
}

/** The first of some characters, as many as fit in a width. */
export function fitting(characters: readonly string[], width: number): string[] {
  let used = 0;
  const end = characters.findIndex((character) => (used += cellsOf(character)) > width);
  return characters.slice(0, end < 0 ? undefined : end);
}

/** Text that is no wider than `width`, and ends in an ellipsis if it was. */
export function clipped(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  return width < 1 ? "" : `${fitting(charactersOf(text), width - 1).join("")}…`;
}
