// Random RegExps, put together from pieces of syntax that are easy to misread, and texts that they often match.

import { fc } from "../support.ts";

// deno-fmt-ignore
const PIECES = [
  "a", "a", "b", "ab", "K", "s", "é", "😀", "1", "-", "{", "}", "]", ",", "<", ">", "|", "|", ".", "^", "$",
  "*", "+", "?", "+?", "{0}", "{2}", "{0,2}", "{1,}", "{,1}", "{01}", "[a]", "[^a]", "[ab]", "[]", "[^]", "[.]", "[[]", "[|(]",
  "[\\]]", "[\\n]", "[\\b]", "[\\d]", "[😀]", "[[a]b]", "[\\q{}]", "\\n", "\\r", "\\.", "\\\\", "\\-", "\\b", "\\B", "\\d", "\\W", "\\1",
  "\\0", "\\141", "\\x61", "\\x", "\\u0061", "\\u", "\\u{61}", "\\u{2}", "\\ud83d\\ude00", "\\ud83d", "\\p{L}", "\\p", "\\cJ", "\\c",
  "\\k<n>", "\\k", "\\a",
];
const OPENINGS = ["(", "(?:", "(?=", "(?!", "(?<=", "(?<!", "(?<n>", "(?i:", "(?-i:"];

const { source } = fc.letrec((tie) => ({
  source: fc.array(tie("piece"), { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join("")),
  piece: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: fc.constantFrom(...PIECES) },
    fc.tuple(fc.constantFrom(...OPENINGS), tie("source")).map(([opening, body]) => `${opening}${body})`),
  ),
}));

function compiled([text, flags]) {
  try {
    return new RegExp(text, flags);
  } catch {
    return undefined;
  }
}

export const regExps = fc.tuple(source, fc.constantFrom("", "", "i", "u", "iu", "v", "m", "su")).map(compiled)
  .filter(Boolean);

export const subjects = fc.string({
  unit: fc.constantFrom(..."aaabbABKk\u212asS\u017féÉ😀1-{}[],<>.\\\n\r\b\0uxpc", "\ud83d", "ab"),
  maxLength: 7,
  size: "max",
});
