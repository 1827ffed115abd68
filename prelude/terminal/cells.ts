// Fits text to the cells of a terminal. Terminals differ on some widths, so whoever draws also turns wrapping off.

import { eastAsianWidth } from "get-east-asian-width";

/** Flags, and symbols that U+FE0F turns into emoji, are wide although their first code point is not. */
const EMOJI = /^\p{Emoji_Presentation}|\ufe0f/u;

let segmenter: Intl.Segmenter | undefined;

/** Splits text into what a reader takes for characters. */
export function charactersOf(text: string): string[] {
  // Making a segmenter is slow, and plain ASCII needs none.
  if (/^[ -~]*$/.test(text)) return [...text];
  return Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment);
}

function cellsOf(character: string): number {
  return EMOJI.test(character) ? 2 : eastAsianWidth(character.codePointAt(0)!);
}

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
