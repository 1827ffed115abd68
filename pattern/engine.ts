// Chooses, for each pattern and text, the fastest way to match that is sure to take linear time: a string search, a
// RegExp or the machine.

import { Machine } from "./machine.ts";
import { NONE } from "./pattern.ts";
import { translate, type Translation } from "./regexp.ts";
import { ANY, RECURSION_LIMIT, remembered, type Tree, tree, widthAt } from "./tree.ts";

/** Gets each match of a search, and returns whether to go on. */
type Visit = (start: number, end: number, value: unknown) => boolean;
/** Visits the matches in a text from left to right. They do not overlap. */
type Scan = (text: string, visit: Visit) => void;

/** The parts that a tree matches in turn, ignoring their values. */
function partsOf(node: Tree): Tree[] {
  if (node.height > RECURSION_LIMIT) return [node];
  if (node.kind === "seq") return node.parts.flatMap(partsOf);
  if (node.kind === "map" || node.kind === "reverse") return partsOf(node.body);
  return node.kind === "pure" ? [] : [node];
}

function isAnyText(node: Tree | undefined): boolean {
  return node?.kind === "repeat" && node.min === 0 && node.max === Infinity && node.body.kind === "char" &&
    node.body.set === ANY;
}

/** Gives the longest text that every match must contain, which may be the empty string. */
const needleOf: (root: Tree) => string = remembered((root) =>
  partsOf(root).reduce((best, part) => part.kind === "text" && part.text.length > best.length ? part.text : best, "")
);

/** Gives the function that tells whether a whole text matches. */
export const testerOf: (root: Tree) => (text: string) => boolean = remembered((root) => {
  const parts = partsOf(root);
  const anchors = { start: !isAnyText(parts[0]), end: !isAnyText(parts.at(-1)) };
  const core = parts.slice(anchors.start ? 0 : 1, anchors.end ? undefined : -1);
  const needle = needleOf(root);
  // A string search could match half of a character with a needle that holds such a half.
  if (core.length === 1 && core[0].kind === "text" && needle.isWellFormed()) {
    if (anchors.start) return anchors.end ? (text) => text === needle : (text) => text.startsWith(needle);
    return anchors.end ? (text) => text.endsWith(needle) : (text) => text.includes(needle);
  }
  const fast = translate(tree({ kind: "seq", parts: core, yields: "array" }), false, anchors);
  return (text) => {
    if (!fast || text.length > fast.safeLength) {
      return text.includes(needle) && new Machine(root, false, text).first(0, true);
    }
    fast.regExp.lastIndex = 0;
    return fast.regExp.test(text);
  };
});

/** Finds the value of the first parse of a whole text, or `NONE`. Each part of the text in it passes through `copy`. */
type Parse = (text: string, copy?: (part: string) => string) => unknown;

/** Gives the function that parses a text. */
export const parserOf: (root: Tree) => Parse = remembered((root) => {
  const { core, start, end } = withoutPlacement(root);
  const fast = translate(core, true, { start: start === "fixed", end });
  const find = fast && (start === "last" ? lastFinder(fast, partsOf(core)[0]) : firstFinder(fast.regExp));
  const needle = needleOf(root);
  return (text, copy) => {
    if (find && text.length <= fast.safeLength) {
      const match = find(text);
      if (!match) return NONE;
      if (copy) { for (let i = 1; i < match.length; i++) match[i] &&= copy(match[i]); }
      return fast.build(match);
    }
    const machine = text.includes(needle) ? new Machine(root, true, copy?.(text) ?? text) : undefined;
    return machine?.first(0, true) ? machine.value() : NONE;
  };
});

/** What `has` and its kin wrap, with which of its starts comes first, and whether it must reach the end of the text. */
function withoutPlacement(node: Tree): { core: Tree; start: "fixed" | "first" | "last"; end: boolean } {
  if (node.kind === "map" && node.height <= RECURSION_LIMIT) {
    const inner = withoutPlacement(node.body);
    return { ...inner, core: tree({ ...node, body: inner.core }) };
  }
  if (node.kind !== "seq" || typeof node.yields !== "number") return { core: node, start: "fixed", end: true };
  const { parts, yields } = node;
  const [head] = parts;
  const skipsAny = yields > 0 && isAnyText(head.kind === "reverse" ? head.body : head);
  const end = yields === parts.length - 1 || !isAnyText(parts.at(-1));
  const core = tree({ kind: "seq", parts: parts.slice(+skipsAny, end ? undefined : -1), yields: yields - +skipsAny });
  return { core, start: !skipsAny ? "fixed" : head.kind === "reverse" ? "first" : "last", end };
}

type Find = (text: string) => RegExpExecArray | null;

function firstFinder(regExp: RegExp): Find {
  return (text) => {
    regExp.lastIndex = 0;
    return regExp.exec(text);
  };
}

/** Finds the match that starts last. V8 is much faster at finding the first, which is often seen to be the only one. */
function lastFinder({ regExp }: Translation, head: Tree | undefined): Find {
  const [first, last] = [regExp, new RegExp(`^[^]*${regExp.source}`, regExp.flags)].map(firstFinder);
  if (head?.kind !== "text") return last;
  const opening = head.text;
  return (text) => {
    const match = first(text);
    return match && text.includes(opening, match.index + 1) ? last(text) : match;
  };
}

/** Gives the function that searches a text. A pattern that can match nothing must be visited only once. */
export const scannerOf: (root: Tree) => Scan = remembered((root) => scanner(root, true));
/** Like `scannerOf`, but builds no values. */
export const locatorOf: (root: Tree) => Scan = remembered((root) => scanner(root, false));

function scanner(root: Tree, keep: boolean): Scan {
  const fast = translate(root, keep, { start: false, end: false });
  const needle = needleOf(root);
  return (text, visit) => {
    if (fast && text.length <= fast.safeLength) {
      // The position is kept here because a callback may use the same pattern, and so the same RegExp.
      for (let from = 0;;) {
        fast.regExp.lastIndex = from;
        const match = fast.regExp.exec(text);
        if (!match) return;
        from = match.index + match[0].length;
        if (!visit(match.index, from, keep ? fast.build(match) : undefined)) return;
      }
    }
    if (!text.includes(needle)) return;
    const machine = new Machine(root, keep, text);
    for (let start = 0; start <= text.length;) {
      if (!machine.first(start, false)) start += widthAt(text, start);
      else if (!visit(start, machine.end, keep ? machine.value() : undefined)) return;
      else start = machine.end > start ? machine.end : start + widthAt(text, start);
    }
  };
}
