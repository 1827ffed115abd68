// Writes words so that a shell reads them back unchanged, and so that a terminal takes no orders from them.

import { encodeUtf8 } from "./utf8.ts";

const PLAIN = /^(?!=)[\w@%+=:,./-]+$/;
/** What a shell takes for an assignment or a keyword when it stands first. */
const NOT_A_PROGRAM = /=|^%|^(case|coproc|do|done|elif|else|esac|fi|for|function|if|in|select|then|time|until|while)$/;
/** Control characters, those that reorder a line, and the stand-ins for bytes that are not UTF-8. */
// deno-lint-ignore no-control-regex
const UNPRINTABLE = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]/gu;
const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function escaped(char: string): string {
  return NAMED[char] ?? Array.from(encodeUtf8(char), (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
}

/** Spells out the characters that could act on a terminal. Tabs stay. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => char === "\t" ? char : escaped(char));
}

/** Quotes the word at an index of a command line, as every `sh` reads it. */
export function quoteWord(word: string, index: number): string {
  const plain = PLAIN.test(word) && !(index === 0 && NOT_A_PROGRAM.test(word));
  return plain ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Like `quoteWord`, but always printable and on one line, through the `$'...'` of bash, zsh and POSIX 2024. */
export function quoteVisibly(word: string, index: number): string {
  if (word.search(UNPRINTABLE) < 0) return quoteWord(word, index);
  return `$'${word.replace(/[\\']/g, "\\$&").replace(UNPRINTABLE, escaped)}'`;
}
