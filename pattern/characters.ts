// Patterns for single characters and for literal text. A character is a code point.

import { checkArity } from "../shell/mod.ts";
import { callback, make, misuse, type Pattern, refuseAsync } from "./pattern.ts";
import { ANY, type CharSet, classSet, listedSet, tree } from "./tree.ts";

function one(set: CharSet): Pattern<string> {
  return make({ kind: "char", set });
}

function string(who: string, value: string): string {
  return typeof value === "string" ? value : misuse(who, "a string", value);
}

function oneCharacter(who: string, value: string): string[] {
  const members = [...string(who, value)];
  return members.length === 1 ? members : misuse(who, "exactly one character", value);
}

/** Exactly this text. A string given where a pattern is expected means the same. Permissions: none. */
export function text(literal: string): Pattern<string> {
  checkArity("P.text", arguments, 1);
  return make({ kind: "text", text: string("P.text", literal) });
}

/** This text with its ASCII letters in either case. It yields the text as it was found. Permissions: none. */
export function asciiCI(literal: string): Pattern<string> {
  checkArity("P.asciiCI", arguments, 1);
  const parts = [...string("P.asciiCI", literal)].map((char) => {
    const cases = /[A-Za-z]/.test(char) ? [char.toLowerCase(), char.toUpperCase()] : [char];
    return tree({ kind: "char", set: listedSet(cases, false) });
  });
  return make({ kind: "seq", parts, yields: "string" });
}

/** One character that passes the test. Permissions: none. */
export function satisfy(test: (char: string) => unknown): Pattern<string> {
  checkArity("P.satisfy", arguments, 1);
  callback("P.satisfy", test);
  return one({
    wide: true,
    has: (codePoint) => Boolean(refuseAsync("The callback of P.satisfy", test(String.fromCodePoint(codePoint)))),
  });
}

/** This character. Permissions: none. */
export function char(wanted: string): Pattern<string> {
  checkArity("P.char", arguments, 1);
  return one(listedSet(oneCharacter("P.char", wanted), false));
}

/** Any character but this one. Permissions: none. */
export function notChar(unwanted: string): Pattern<string> {
  checkArity("P.notChar", arguments, 1);
  return one(listedSet(oneCharacter("P.notChar", unwanted), true));
}

/** Any one of the characters of this string. Permissions: none. */
export function oneOf(wanted: string): Pattern<string> {
  checkArity("P.oneOf", arguments, 1);
  return one(listedSet([...string("P.oneOf", wanted)], false));
}

/** Any character that is not in this string. Permissions: none. */
export function noneOf(unwanted: string): Pattern<string> {
  checkArity("P.noneOf", arguments, 1);
  return one(listedSet([...string("P.noneOf", unwanted)], true));
}

/** Any character. Permissions: none. */
export const anyChar: Pattern<string> = one(ANY);
/** Another name for `anyChar`. Permissions: none. */
export const dot: Pattern<string> = anyChar;
/** The end of the text. Permissions: none. */
export const eof: Pattern<undefined> = make({ kind: "eof" });
/** A Unicode space, or one of `\t\n\v\f\r`. Permissions: none. */
export const space: Pattern<string> = one(classSet("[\\t-\\r\\p{Zs}]", true));
/** A tab. Permissions: none. */
export const tab: Pattern<string> = char("\t");
/** A line feed. Permissions: none. */
export const newline: Pattern<string> = char("\n");
/** A carriage return and then a line feed. Permissions: none. */
export const crlf: Pattern<string> = text("\r\n");
/** An upper-case or title-case letter of any script. Permissions: none. */
export const upper: Pattern<string> = one(classSet("[\\p{Lu}\\p{Lt}]", true));
/** A lower-case letter of any script. Permissions: none. */
export const lower: Pattern<string> = one(classSet("\\p{Ll}", true));
/** A letter, combining mark or number of any script. Permissions: none. */
export const alphaNum: Pattern<string> = one(classSet("[\\p{L}\\p{M}\\p{N}]", true));
/** A letter of any script. Permissions: none. */
export const letter: Pattern<string> = one(classSet("\\p{L}", true));
/** One of `0` to `9`. Permissions: none. */
export const digit: Pattern<string> = one(classSet("[0-9]", false));
/** A hexadecimal digit, in either case. Permissions: none. */
export const hexDigit: Pattern<string> = one(classSet("[0-9A-Fa-f]", false));
/** One of `0` to `7`. Permissions: none. */
export const octDigit: Pattern<string> = one(classSet("[0-7]", false));
