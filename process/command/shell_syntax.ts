// The shell syntax that `$` does not carry out, and what to write in its place.

export const QUOTE_IT = "or put it in single quotes to pass it as it is";
const VARIABLE = /^\$[\w{(@*#?$!-]\w*/;

/** Syntax that only a shell could carry out, and what to write instead. */
export const SYNTAX_ANYWHERE: readonly [RegExp, string][] = [
  [/^(&&|\|\||&(?!>)|[;()])/, "await the commands one by one, use shells()"],
  [/^\|/, "use .pipe($`…`) or shells()"],
  [/^<+/, "use .with({ stdin: Bytes.input(path) }), .with({ stdin: text }) or shells()"],
  [/^>&1/, 'use .with({ stderr: "stdout" }) or shells()'],
  [/^&?>+(?= *\/dev\/null)/, 'use .with({ stdout: "null" }), the same for stderr, or shells()'],
  [
    /^&?>+/,
    "use .to(path, { append }), output(path, command), .with({ stdout: { file, append } }), the same for stderr, or shells()",
  ],
  [/^([*?]|\[[^\s\]]+\])/, "pass ${await glob(pattern).toArray()}, use shells()"],
  [VARIABLE, "interpolate a value, as in ${need(name)}, use shells()"],
];
export const SYNTAX_AT_WORD_START: readonly [RegExp, string][] = [
  [/^~/, "interpolate ${home()}, use shells()"],
  [/^#/, "use shells() for a script with comments"],
  ...SYNTAX_ANYWHERE,
];
export const SYNTAX_AT_FIRST_WORD: readonly [RegExp, string][] = [
  [/^[a-z_]\w*=/i, "use .with({ env }) or shells()"],
  ...SYNTAX_AT_WORD_START,
];
export const SYNTAX_IN_DOUBLE_QUOTES = SYNTAX_ANYWHERE.filter(([syntax]) => syntax === VARIABLE);

/** Stands for quoted text and values in the outline of a word, so that no warning can show them. */
export const OPAQUE = "…";
const INNER_BRACES = /\{([^{}]*)\}/g;
const LIST_OR_RANGE = /,|^(-?[\d…]+\.\.-?[\d…]+|[a-z]\.\.[a-z])(\.\.-?\d+)?$/i;

/** Whether bash would make several words of a word with this outline. */
export function hasBraceExpansion(outline: string): boolean {
  const groups = [...outline.matchAll(INNER_BRACES)];
  if (groups.length === 0) return false;
  return groups.some(([, inside]) => LIST_OR_RANGE.test(inside)) ||
    hasBraceExpansion(outline.replace(INNER_BRACES, "_"));
}
