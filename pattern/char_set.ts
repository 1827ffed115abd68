import type { CharSet } from "./tree.ts";

/** Every character. */
export const ANY: CharSet = { has: () => true, source: "[^]", wide: true };

/** The set that a RegExp class describes. */
export function classSet(source: string, wide: boolean): CharSet {
  let regExp: RegExp | undefined;
  const ask = (codePoint: number): boolean =>
    (regExp ??= new RegExp(source, "u")).test(String.fromCodePoint(codePoint));
  const ascii: (boolean | undefined)[] = new Array(128);
  return { source, wide, has: (codePoint) => codePoint < 128 ? ascii[codePoint] ??= ask(codePoint) : ask(codePoint) };
}

/** The characters of `members`, or with `negated` all the others. */
export function listedSet(members: string[], negated: boolean): CharSet {
  const wide = negated || members.some((member) => member > "\x7f");
  return classSet(`[${negated ? "^" : ""}${members.map(escapeText).join("")}]`, wide);
}

/** Spells text so that a RegExp with the `u` flag matches it literally, inside a class or outside. */
export function escapeText(text: string): string {
  return text.replace(/[^A-Za-z0-9]/gu, (char) => `\\u{${char.codePointAt(0)!.toString(16)}}`);
}

/** The number of UTF-16 units in the character at `index`. */
export function widthAt(text: string, index: number): number {
  return text.codePointAt(index)! > 0xffff ? 2 : 1;
}

/** Whether `index` falls between the two halves of a character. */
export function splitsPair(text: string, index: number): boolean {
  return index > 0 && widthAt(text, index - 1) === 2;
}
