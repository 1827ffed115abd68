// Finds text that every match must hold, so that a reader can pass over what lacks it without running the matcher.

import { type Outline, type Sketch, sketchRegExp, sketchTree } from "./outline.ts";
import { escapeText, remembered, type Tree } from "./tree.ts";

export type { Sketch };

/** Whether nothing can match without one of `texts`. */
export function needs(outline: Outline, texts: readonly string[]): boolean {
  if (typeof outline !== "object") return typeof outline === "string" && texts.some((text) => outline.includes(text));
  if (Array.isArray(outline)) return outline.some((part) => needs(part, texts));
  if ("beside" in outline) return needs(outline.beside, texts);
  return outline.any.length > 0 && outline.any.every((arm) => needs(arm, texts));
}

const MOST_TEXTS = 8;
/** What may not be in a file's bytes as its own UTF-8: line endings, and what invalid bytes are read as. */
const UNSEARCHABLE = /[\n\r\ufffd\ud800-\udfff]/u;

/** Whatever matches holds at least one of these texts. */
export interface Literals {
  /** From 1 to 8 texts. Each is well-formed and not empty, and has no line ending and no U+FFFD. */
  texts: readonly string[];
  /** Whether their letters `a` to `z` stand for `A` to `Z` too. No other character is folded. */
  caseless: boolean;
}

/** Longer texts are rarer, and each alternative lets more through. */
function worthOf(texts: string[]): number {
  return texts.length === 0 ? 0 : Math.min(...texts.map((text) => text.length)) / Math.sqrt(texts.length);
}

function best(candidates: string[][]): string[] {
  return candidates.reduce((found, texts) => worthOf(texts) > worthOf(found) ? texts : found, []);
}

function textsIn(outline: Outline): string[] {
  if (typeof outline === "number") return [];
  if (typeof outline === "string") return best(outline.split(UNSEARCHABLE).map((text) => [text]));
  if (Array.isArray(outline)) return best(outline.map(textsIn));
  if ("beside" in outline) return textsIn(outline.beside);
  const arms = outline.any.map(textsIn);
  const texts = [...new Set(arms.flat())];
  return texts.length > MOST_TEXTS || arms.some((arm) => arm.length === 0) ? [] : texts;
}

/** Gives the literals of what has been sketched, if it has any. */
export const literalsIn: (sketch: Sketch) => Literals | undefined = remembered(({ outline, caseless }: Sketch) => {
  const texts = textsIn(outline);
  if (texts.length === 0) return undefined;
  if (!caseless || !texts.some((text) => /[a-z]/i.test(text))) return { texts, caseless: false };
  return { texts: texts.map((text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase())), caseless };
});

/** Gives the literals of a pattern, if it has any. */
export function literalsOf(root: Tree): Literals | undefined {
  return literalsIn(sketchTree(root));
}

/** Gives the literals of a RegExp, if it has any. */
export function regExpLiterals(regExp: RegExp): Literals | undefined {
  return literalsIn(sketchRegExp(regExp));
}

const searchFor = remembered(({ texts }: Literals) => new RegExp(texts.map(escapeText).join("|"), "iu"));

/** Whether a text holds one of the literals. If it does not, no part of it matches. */
export function mayMatch(literals: Literals | undefined, text: string): boolean {
  if (!literals) return true;
  return literals.caseless ? searchFor(literals).test(text) : literals.texts.some((literal) => text.includes(literal));
}
