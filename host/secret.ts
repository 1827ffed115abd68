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
const SHORTEST_MASKED_LINE = 16;

/** The start of a percent-encoded byte. Each further round of encoding turns its `%` into `%25`. */
const PERCENT = "%(?:25)*";
const LATER_BYTE = `(?:${PERCENT}[89ab][\\da-f])`;
/** One percent-encoded character, of four, three, two or one bytes in UTF-8. */
const ENCODED_CHARACTER = new RegExp(
  [`f[0-4]${LATER_BYTE}{3}`, `e[\\da-f]${LATER_BYTE}{2}`, `[cd][\\da-f]${LATER_BYTE}`, "[0-7][\\da-f]"]
    .map((bytes) => PERCENT + bytes).join("|"),
  "gi",
);
/** The length of a byte that has been percent-encoded twice, as in an address within the query of another. */
const ENCODED_BYTE_LENGTH = "%2541".length;

const texts = new WeakMap<object, string>();
/** The texts to hide. */
const known = new Set<string>();
/** The same after `percentDecoded`, to be sought in text that has been through it too. */
const knownDecoded = new Set<string>();
let longestSpelling = 0;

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
 * arrives whole, and reads `***` in echoed commands, dry runs and errors, even where a URL has percent-encoded it. A
 * program's own output is not masked.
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
  if (text.trim() === "") return sealed;
  remember(text);
  // A token that was read from a file ends in a newline, which a program drops before it complains of the token.
  remember(text.trim());
  // Messages put names and paths in the quotes of JSON.
  remember(JSON.stringify(text.trim()).slice(1, -1));
  // A program that cannot parse a key may quote one line of it.
  for (const line of text.split("\n")) if (line.trim().length >= SHORTEST_MASKED_LINE) remember(line.trim());
  return sealed;
}

function remember(text: string): void {
  known.add(text);
  // The parser of URLs drops tabs and line breaks, and turns the backslashes of a path into slashes.
  const parsed = text.toWellFormed().replace(/[\t\r\n]/g, "");
  for (const form of [text, parsed, parsed.replaceAll("\\", "/")]) knownDecoded.add(percentDecoded(form).text);
  const bytes = new TextEncoder().encode(text).length;
  longestSpelling = Math.max(longestSpelling, bytes * ENCODED_BYTE_LENGTH);
}

/**
 * Undoes the encoding of URLs and forms. Each part of a URL, and each program, encodes other characters, so decoding
 * the text is surer than listing a secret's encoded forms. `origins` leads from each index back to the one in `encoded`.
 */
function percentDecoded(encoded: string): { text: string; origins: Uint32Array } {
  const origins = new Uint32Array(encoded.length + 1);
  let [length, done] = [0, 0];
  const decoded = encoded.replace(ENCODED_CHARACTER, (found: string, at: number) => {
    const character = decodeCharacter(found);
    while (done < at) origins[length++] = done++;
    origins.fill(at, length, length += character.length);
    done += found.length;
    return character;
  });
  while (done <= encoded.length) origins[length++] = done++;
  return { text: decoded.replaceAll("+", " "), origins };
}

function decodeCharacter(found: string): string {
  const encodedOnce = found.replace(/%(?:25)+(?=[\da-f]{2})/gi, "%");
  try {
    return decodeURIComponent(encodedOnce);
  } catch {
    return encodedOnce;
  }
}

/** Whether a value was made by `secret`. */
export function isSecret(value: unknown): value is Secret {
  return texts.has(value as object);
}

/** The text itself, for the moment when it is handed over. */
export function reveal(value: string | Secret): string {
  return typeof value === "string" ? value : texts.get(value)!;
}

/** The most characters that a secret takes, even if encoded. Code that cuts text short keeps this many more to mask. */
export function longestSecret(): number {
  return longestSpelling;
}

/** The start and end of each occurrence of any of the texts. */
function spansOf(sought: ReadonlySet<string>, text: string): number[][] {
  const spans: number[][] = [];
  for (const each of sought) {
    for (let at = text.indexOf(each); at >= 0; at = text.indexOf(each, at + 1)) spans.push([at, at + each.length]);
  }
  return spans;
}

/** Replaces each stretch of secrets in the text from `from` on, even one that starts earlier. */
function hidden(text: string, hide: (stretch: string) => string, from: number = 0): string {
  if (known.size === 0) return text.slice(from);
  const decoded = percentDecoded(text);
  const encodedSpans = spansOf(knownDecoded, decoded.text).map((span) => span.map((at) => decoded.origins[at]));
  const spans = spansOf(known, text).concat(encodedSpans);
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
  return hidden(text, () => MASK);
}

/** Like `mask`, but the line breaks within a secret stay. */
export function maskLines(text: string): string {
  return hidden(text, (stretch) => stretch.replace(/[^\r\n]+/g, MASK));
}

/** Like `mask`, for the text from an index on. What comes before serves to find a secret that the cut would split. */
export function maskFrom(text: string, from: number): string {
  return hidden(text, () => MASK, from);
}
