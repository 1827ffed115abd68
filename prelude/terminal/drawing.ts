// Writes text and control codes to the terminal on stderr.

import { canDraw, encodeUtf8, mask, printable, tried, world, writeAllSync } from "../../host/mod.ts";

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
  if (text !== "") tried(() => writeAllSync(world().stderr, encodeUtf8(text)));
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

/**
 * The codes that move to the start of an empty row. A row's worth of spaces wraps to the next row only if this one
 * already holds text, so no blank row is left behind.
 */
export function freshLine(): string {
  return `${" ".repeat(size().columns)}\r${CSI}K`;
}

/** Makes a label or a question fit to show: on one line, with no secret, and unable to act on the terminal. */
export function displayable(text: string): string {
  return printable(mask(text).replace(/\r?\n|\t/g, " "));
}
