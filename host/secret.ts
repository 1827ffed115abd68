// Text that must reach a program whole, and appear nowhere else.

import { checkArity, checkString } from "../shell/mod.ts";

/** What stands for a secret wherever it is shown. */
export const MASK = "***";

/** Text that reads `***` wherever Terrapin prints or stores it. `secret` makes one. */
export interface Secret {
  /** Tells a secret from any other object. */
  readonly [Symbol.toStringTag]: "Secret";
  /** Gives `***`. */
  toJSON(): string;
}

/** A shorter line of a secret, such as a brace, gives nothing away and may well stand elsewhere. */
const TELLING_LINE = 16;

const texts = new WeakMap<object, string>();
const known = new Set<string>();

class Sealed implements Secret {
  get [Symbol.toStringTag](): "Secret" {
    return "Secret";
  }

  toJSON(): string {
    return MASK;
  }

  toString(): never {
    throw new TypeError("A secret cannot become a string: pass it by itself, or write secret(`Bearer ${text}`)");
  }

  [Symbol.for("Deno.customInspect")](): string {
    return MASK;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return MASK;
  }
}

/**
 * Marks text for use as an argument or a part of one, a value in `env`, a `stdin`, or a header of `download`. It
 * arrives whole, and reads `***` in echoed commands, dry runs and errors. A program's own output is not masked.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, secret, within } from "@terrapin/shell";
 *
 * await within({ env: { NPM_TOKEN: secret("abc123") } }, () => $`npm publish`);
 * ```
 */
export function secret(text: string): Secret {
  checkArity("secret", arguments, 1);
  checkString("secret", text);
  const sealed = Object.freeze(new Sealed());
  texts.set(sealed, text);
  // A token that was read from a file ends in a newline, which a program drops before it complains of the token.
  // Messages put names and paths in the quotes of JSON.
  if (text.trim() !== "") known.add(text).add(text.trim()).add(JSON.stringify(text.trim()).slice(1, -1));
  // A program that cannot parse a key may quote one line of it.
  for (const line of text.split("\n")) if (line.trim().length >= TELLING_LINE) known.add(line.trim());
  return sealed;
}

/** Whether a value was made by `secret`. */
export function isSecret(value: unknown): value is Secret {
  return texts.has(value as object);
}

/** The text itself, for the moment when it is handed over. */
export function reveal(value: string | Secret): string {
  return typeof value === "string" ? value : texts.get(value)!;
}

/** The length of the longest secret. Whoever cuts text short masks it first, with this much to spare. */
export function longestSecret(): number {
  return [...known].reduce((longest, text) => Math.max(longest, text.length), 0);
}

/** Replaces each stretch of secrets in the text from `from` on, even one that starts earlier. */
function hidden(text: string, hide: (stretch: string) => string, from: number = 0): string {
  const spans: [number, number][] = [];
  for (const each of known) {
    for (let at = text.indexOf(each); at >= 0; at = text.indexOf(each, at + 1)) spans.push([at, at + each.length]);
  }
  spans.sort((a, b) => a[0] - b[0]);
  let masked = "";
  for (let i = 0; i < spans.length;) {
    let [start, end] = spans[i];
    while (i < spans.length && spans[i][0] < end) end = Math.max(end, spans[i++][1]);
    if (end <= from) continue;
    start = Math.max(start, from);
    masked += text.slice(from, start) + hide(text.slice(start, end));
    from = end;
  }
  return masked + text.slice(from);
}

/** Hides every secret of the script in text that came from elsewhere. Secrets that overlap are hidden as one. */
export function mask(text: string): string {
  return known.size === 0 ? text : hidden(text, () => MASK);
}

/** Like `mask`, but the line breaks within a secret stay. */
export function maskLines(text: string): string {
  return hidden(text, (stretch) => stretch.replace(/[^\r\n]+/g, MASK));
}

/** Like `mask`, for the text from an index on. What comes before serves to find a secret that the cut would split. */
export function maskFrom(text: string, from: number): string {
  return hidden(text, () => MASK, from);
}
