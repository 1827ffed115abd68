// Fits text to the cells of a terminal. Terminals differ on some widths, so whoever draws also turns wrapping off.

// `@std/cli/unicode-width` cannot stand in for this, since `deno-std` ships it without its tables.
const WIDE = new RegExp(
  "^[\\p{Emoji_Presentation}\\u1100-\\u115f\\u2e80-\\ua4cf\\uac00-\\ud7a3\\uf900-\\ufaff\\ufe30-\\ufe6f" +
    "\\uff01-\\uff60\\uffe0-\\uffe6\\u{20000}-\\u{3ffff}]|\\ufe0f",
  "u",
);

let segmenter: Intl.Segmenter | undefined;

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
