// A rough picture of what a RegExp or a pattern matches, which keeps only its literal text. It may allow more than the
// matcher does, but never less.

import { RECURSION_LIMIT, remembered, type Tree } from "./tree.ts";

/** Unknown text, of at least one character. */
const SOME = 1;
/** Unknown text, or none. */
const MAYBE = 0;

/** Literal text, unknown text, parts in sequence, alternatives, or what a lookaround needs without taking it. */
export type Outline = string | typeof SOME | typeof MAYBE | Outline[] | { any: Outline[] } | { beside: Outline };

/** An outline, and whether its ASCII letters stand for both of their cases. */
export interface Sketch {
  outline: Outline;
  caseless: boolean;
}

/** Puts parts in sequence, joining neighbouring texts. */
function joined(parts: Outline[]): Outline[] {
  const all: Outline[] = [];
  for (const part of parts.flat()) {
    if (typeof part === "string" && typeof all.at(-1) === "string") all.push(all.pop() + part);
    else all.push(part);
  }
  return all;
}

/** Sketches a pattern. */
export const sketchTree: (root: Tree) => Sketch = remembered((root) => {
  let caseless = false;
  function visit(node: Tree): Outline {
    switch (node.kind) {
      case "text":
        return node.text;
      case "char": {
        const { members = "" } = node.set;
        if (!/^([a-z])\1$/i.test(members)) return [...members].length === 1 ? members : SOME;
        caseless = true;
        return members[0];
      }
      case "eof":
      case "pure":
        return "";
      case "seq":
        return joined(node.parts.map(visit));
      case "choice":
        return { any: node.parts.map(visit) };
      case "repeat":
        return node.min === 0 ? MAYBE : joined([visit(node.body), MAYBE]);
      case "flatMap":
        return joined([visit(node.body), MAYBE]);
      case "invert":
      case "lazy":
        return MAYBE;
      default:
        return visit(node.body);
    }
  }
  return { outline: root.height > RECURSION_LIMIT ? MAYBE : visit(root), caseless };
});

/** An escape, a class, the opening of a group, a quantifier or any one character. */
const TOKEN = [
  /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|c[a-zA-Z]|k<\w+>|\d+|[^])/,
  /\[(?:\\[^]|[^\]\\])*\]/,
  /\((?:\?(?:<?[=!]|<[^>]*>|[\w-]*:))?/,
  /(?:[*+?]|\{\d+(?:,\d*)?\})\??/,
  /[^]/,
].map(({ source }) => source).join("|");
/** What the flags `u` and `v` add. */
const UNICODE_TOKEN = /\\[upP]\{[^}]*\}|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|/.source;

/** A RegExp that is written inside a loop over files is a new object each time. */
let latest: { source: string; flags: string; sketch: Sketch } | undefined;

/** Sketches a RegExp. */
export function sketchRegExp({ source, flags }: RegExp): Sketch {
  if (latest?.source !== source || latest.flags !== flags) {
    latest = { source, flags, sketch: readRegExp(source, flags) };
  }
  return latest.sketch;
}

function readRegExp(source: string, flags: string): Sketch {
  const ignoreCase = flags.includes("i");
  const unicode = /[uv]/.test(flags);
  const tokens = source.match(unicode ? new RegExp(UNICODE_TOKEN + TOKEN, "gu") : new RegExp(TOKEN, "g"))!;
  let at = 0;

  function alternatives(): Outline {
    const arms: Outline[][] = [[]];
    for (let token; (token = tokens[at++]) !== undefined && token !== ")";) {
      const arm = arms.at(-1)!;
      if (token === "|") arms.push([]);
      else if (/^(?:[*?]|\{0+[,}])/.test(token)) arm[arm.length - 1] = MAYBE;
      else if (/^(?:\+|\{\d)/.test(token)) arm.push(MAYBE);
      else arm.push(token[0] === "(" ? group(token) : atom(token));
    }
    return arms.length === 1 ? joined(arms[0]) : { any: arms.map(joined) };
  }

  function group(opening: string): Outline {
    const body = alternatives();
    // A negative lookaround needs nothing, and a modifier such as (?i: changes what its characters mean.
    return opening.endsWith("=") ? { beside: body } : /!$|[\w-]:$/.test(opening) ? MAYBE : body;
  }

  function atom(token: string): Outline {
    if (/^(?:[$^]|\\[\dbBck])/.test(token)) return MAYBE;
    if (token === "[\\r\\n]" || token === "[\\n\\r]") return { any: ["\r", "\n"] };
    const char = token === "." ? undefined : charOf(/^\[([^^]|\\[^\dbBck])\]$/.exec(token)?.[1] ?? token);
    if (char === undefined || !ignoreCase) return char ?? SOME;
    // Unicode folds the Kelvin sign to k, and the long s to s.
    return char > "\x7f" || (unicode && /[ks]/i.test(char)) ? SOME : char;
  }

  // With the flag v classes nest, and an unusual name after \k could hold anything.
  const unreadable = (flags.includes("v") && source.includes("[")) || tokens.includes("\\k");
  return { outline: unreadable ? MAYBE : alternatives(), caseless: ignoreCase };
}

/** The character that a token stands for, if it is just one. */
function charOf(token: string): string | undefined {
  if (token[0] !== "\\") return token[0] === "[" && token.length > 1 ? undefined : token;
  if (/^\\[xu]./.test(token)) {
    return String.fromCodePoint(...token.match(/[\da-f]+/gi)!.map((hex) => parseInt(hex, 16)));
  }
  return /\w/.test(token[1]) ? "\t\n\v\f\r"["tnvfr".indexOf(token[1])] : token.slice(1);
}

/** Whether every match takes at least one character. */
export function isNeverEmpty(outline: Outline): boolean {
  if (typeof outline !== "object") return Boolean(outline);
  return Array.isArray(outline) ? outline.some(isNeverEmpty) : "any" in outline && outline.any.every(isNeverEmpty);
}
