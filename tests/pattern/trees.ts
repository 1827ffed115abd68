// Patterns as JSON trees in which every node yields a string.

import { P } from "@terrapin/shell";
import { fc } from "../support.ts";

const LISTS = ["count", "lowerBounded", "upperBounded", "bounded", "many", "some", "sepBy", "sepBy1"];

export function build([name, ...given]) {
  const args = given.map((argument) => Array.isArray(argument) ? build(argument) : argument);
  if (name === "tag") return args[0].map((value) => `<${value}>`);
  if (name === "even") return args[0].filter((value) => value.length % 2 === 0);
  if (name === "echoed") return args[0].flatMap((value) => P.option(value.slice(0, 1).toWellFormed()));
  if (name === "later") return P.lazy(() => args[0]);
  if (name === "signedDecimal") return P.signed(P.decimal).map(String);
  const pattern = typeof P[name] === "function" ? P[name](...args) : P[name];
  if (["eof", "skip", "invert"].includes(name)) return pattern.map(() => "");
  return LISTS.includes(name)
    ? pattern.map((list) => `[${list.join("|")}]`)
    : name === "decimal"
    ? pattern.map(String)
    : pattern;
}

const node = (name, ...parts) => fc.tuple(fc.constant(name), ...parts);
const character = fc.constantFrom(
  ["digit"],
  ["letter"],
  ["anyChar"],
  ["char", "a"],
  ["char", "😀"],
  ["notChar", "b"],
  ["oneOf", "a😀"],
  ["oneOf", "★😀"],
  ["oneOf", "😀𝐀"],
  ["noneOf", "★😀"],
);
const size = fc.nat(3);

/** Trees that take at least one character. */
const solid = fc.oneof(
  node("text", fc.constantFrom("a", "ab", "1", "😀")),
  node("once", character),
  node("plus", character),
  fc.constantFrom(["decimal"], ["chars1"], ["spaces1"], ["asciiCI", "aB"]),
);

export const { trees } = fc.letrec((tie) => ({
  trees: fc.oneof(
    { maxDepth: 3 },
    solid,
    node("star", character),
    fc.constantFrom(["eof"], ["chars"], ["text", ""]),
    node("concat", tie("trees"), tie("trees")),
    node("concat", tie("trees"), solid, tie("trees")),
    node("choice", tie("trees"), tie("trees")),
    ...[
      "tag",
      "option",
      "has",
      "prefix",
      "suffix",
      "begins",
      "ends",
      "contains",
      "leftmost",
      "selfless",
      "invert",
      "even",
      "echoed",
      "later",
    ].map((name) => node(name, tie("trees"))),
    node("many", node("concat", solid, tie("trees"))),
    node("count", size, tie("trees")),
    node("upperBounded", size, solid),
    node("within", size, tie("trees")),
    node("fixed", size, tie("trees")),
    node("many", node("later", tie("trees"))),
    node("suffix", node("concat", solid, node("once", character))),
    node("sepBy", solid, solid),
  ),
}));

export const texts = fc.string({ unit: fc.constantFrom("a", "a", "b", "1", " ", "😀", "😀", "★", "𝐀"), maxLength: 6 });
