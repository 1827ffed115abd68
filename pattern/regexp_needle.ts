/** An escape, a character class, a counted quantifier or any one character of a RegExp's source. */
const TOKEN = /\\[^]|\[(?:\\[^]|[^\]\\])*\]|\{\d*,?\d*\}|[^]/g;

/** Gives text that every match of a RegExp must contain. When in doubt, that is the empty string. */
export function regExpNeedle({ source, flags }: RegExp): string {
  // These flags change what a character or a bracket means, and these escapes are longer than one token.
  if (/[iv]/.test(flags) || /\\[\dckpPux]/.test(source)) return "";
  let best = "";
  let run = "";
  let depth = 0;
  for (const token of [...source.match(TOKEN)!, "$"]) {
    if (token === "|" && depth === 0) return "";
    if (depth === 0 && /^(?:[\w !"#%&',\-:;<=>@`~]|\\[!-/:-@[-^{-~])$/.test(token)) {
      run += token.at(-1);
      continue;
    }
    // A quantifier may make the character before it optional.
    if (/^[*?{]/.test(token)) run = run.slice(0, -1);
    if (run.length > best.length) best = run;
    run = "";
    depth += Number(token === "(") - Number(token === ")");
  }
  return best;
}
