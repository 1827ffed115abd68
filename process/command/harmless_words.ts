// The `harmless` of a scope, which names commands by their first words.

import { refuse } from "../../shell/mod.ts";
import type { Program } from "./call.ts";
import type { FirstWords } from "./settings.ts";

/** A shell script in which nothing is syntax, so that it runs one program with just these words. */
const ONLY_WORDS = /^[\w@%+=:,./ \t-]+$/;

const wordsIn = (text: string): string[] => text.trim().split(/\s+/);

/** Checks a list such as `["git status"]`, and splits its entries. */
export function firstWordsOf(who: string, list: unknown): FirstWords {
  const isList = Array.isArray(list) && [...list].every((entry) => typeof entry === "string" && entry.trim() !== "");
  if (isList) return list.map(wordsIn);
  const advice = typeof list === "boolean" ? "true and false are for one command, or a preset from $.with" : undefined;
  return refuse(who, 'an array of the first words of commands, such as ["git status"]', list, advice);
}

/** Whether a program begins with one of the entries. A shell script that could do anything more never does. */
export function beginsWithAny({ command, args, script }: Program, entries: FirstWords): boolean {
  if (script && !ONLY_WORDS.test(script.text.trim())) return false;
  const words = script ? wordsIn(script.text) : [command, ...args];
  return entries.some((entry) => entry.every((word, index) => word === words[index]));
}
