// V8's RegExp backtracks without a memo, so it is fast but can take polynomial or exponential time. This works out the
// longest text on which a pattern is sure to stay within a fixed number of steps for each character.

import { type CharSet, remembered, type Tree } from "./tree.ts";

const STEPS_PER_CHARACTER = 1000;
/** V8's backtracking stack holds 64 MiB, and a loop may push on it for every character. */
const LONGEST_TEXT = 1 << 20;
/** A bounded loop longer than this is costed as an endless one. */
const SMALL_BOUND = 32;
/** In a set of first characters, bits 0 to 127 stand for ASCII, and this one for everything else. */
const WIDE = 1n << 128n;
/** This one stands for the end of the text, so that two ways which both lead there are seen to overlap. */
const END = 1n << 129n;

/** What the rest of a pattern can do, from some point on. It wastes at most `factor * length ** degree` steps. */
interface Rest {
  first: bigint;
  cannotFail: boolean;
  factor: number;
  degree: number;
}

/** The longest text for which a RegExp is safe. `anchors` says at which ends of the text the pattern must match. */
export function safeLength(root: Tree, anchors: { start: boolean; end: boolean }): number {
  const { factor, degree } = before(root, { first: END, cannotFail: !anchors.end, factor: 1, degree: 0 });
  if (factor > STEPS_PER_CHARACTER) return -1;
  const excess = degree - (anchors.start ? 1 : 0);
  return excess <= 0 ? LONGEST_TEXT : Math.floor((STEPS_PER_CHARACTER / factor) ** (1 / excess));
}

/** What can happen from a node on, given what can happen after it. */
function before(node: Tree, rest: Rest): Rest {
  switch (node.kind) {
    case "text": {
      const code = node.text.charCodeAt(0);
      return node.text === "" ? rest : { ...rest, first: code < 128 ? 1n << BigInt(code) : WIDE, cannotFail: false };
    }
    case "char":
      return { ...rest, first: bitsOf(node.set), cannotFail: false };
    case "eof":
      return { ...rest, first: END, cannotFail: false };
    case "seq":
      return node.parts.reduceRight((after, part) => before(part, after), rest);
    case "choice":
      if (node.parts.length === 0) return { ...rest, first: END, cannotFail: false };
      return node.parts.map((part) => before(part, rest)).reduce(either, { ...rest, first: 0n, cannotFail: false });
    case "repeat":
      return node.body.kind === "char" ? beforeLoop(node, bitsOf(node.body.set), rest) : { ...rest, factor: Infinity };
    case "map":
    case "reverse":
      return before(node.body, rest);
    default:
      return rest;
  }
}

function either(a: Rest, b: Rest): Rest {
  return {
    first: a.first | b.first,
    cannotFail: a.cannotFail || b.cannotFail,
    factor: (a.first & b.first) === 0n ? Math.max(a.factor, b.factor) : a.factor + b.factor,
    degree: Math.max(a.degree, b.degree),
  };
}

function beforeLoop({ min, max }: { min: number; max: number }, members: bigint, rest: Rest): Rest {
  const loop = { ...rest, first: min === 0 ? members | rest.first : members, cannotFail: min === 0 && rest.cannotFail };
  if (min > SMALL_BOUND) loop.degree = Math.max(loop.degree, 1);
  if (rest.cannotFail) return loop;
  // If what follows cannot start with one of the loop's characters, each step back fails at once.
  if ((members & rest.first) === 0n) return max <= SMALL_BOUND ? loop : { ...loop, degree: Math.max(loop.degree, 1) };
  return max <= SMALL_BOUND ? { ...loop, factor: loop.factor * (max - min + 1) } : { ...loop, degree: rest.degree + 1 };
}

const bitsOf = remembered((set: CharSet): bigint => {
  let bits = set.wide ? WIDE : 0n;
  for (let code = 0; code < 128; code++) if (set.has(code)) bits |= 1n << BigInt(code);
  // Even an empty set is a way that can be tried twice.
  return bits || END;
});
