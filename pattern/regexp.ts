// Translates the simpler patterns into a RegExp, whose order of backtracking is turtle's order of parses.

import { type CharSet, escapeText, joinValues, remembered, TALLEST, type Tree } from "./pattern.ts";

const LONGEST_SOURCE = 20_000;

type Build = (match: RegExpExecArray) => unknown;

/** A pattern as a RegExp with the `g` flag. */
export interface Translation {
  regExp: RegExp;
  /** The longest text on which it may be used. */
  safeLength: number;
  /** Builds the pattern's value from a match. */
  build: Build;
}

/** Translates a tree, if it can be. `keep` says whether its value is needed. */
export function translate(
  root: Tree,
  keep: boolean,
  anchors: { start: boolean; end: boolean },
): Translation | undefined {
  if (!isTranslatable(root)) return undefined;
  let source = "";
  let groups = 0;

  function emit(node: Tree, keep: boolean, reversed: boolean): Build {
    if (keep && node.kind === "text") {
      source += escapeText(node.text);
      return () => node.text;
    }
    if (keep && (node.textual || node.kind === "repeat")) {
      const group = ++groups;
      source += "(";
      emit(node, false, reversed);
      source += ")";
      return node.textual ? (match) => match[group] : (match) => [...match[group]];
    }
    switch (node.kind) {
      case "seq": {
        const { yields } = node;
        const wanted = (index: number): boolean => keep && (typeof yields !== "number" || yields === index);
        const builds = node.parts.map((part, index) => emit(part, wanted(index), reversed));
        if (typeof yields === "number") return builds[yields];
        const all = gathering(builds);
        return yields === "array" ? all : (match) => joinValues(all(match));
      }
      case "choice": {
        source += node.parts.length === 0 ? "(?:[]" : "(?:";
        const arms = (reversed ? node.parts.toReversed() : node.parts).map((part, index) => {
          // An empty group at the head of each arm shows which one matched.
          source += (index > 0 ? "|" : "") + (keep ? "()" : "");
          return { marker: keep ? ++groups : 0, build: emit(part, keep, reversed) };
        });
        source += ")";
        return (match) => arms.find(({ marker }) => match[marker] !== undefined)!.build(match);
      }
      case "repeat":
        emit(node.body, false, reversed);
        source += `{${node.min},${node.max > 2 ** 30 ? "" : node.max}}${reversed ? "?" : ""}`;
        break;
      case "map": {
        const build = emit(node.body, keep, reversed);
        const { fn } = node;
        return (match) => fn(build(match) as never);
      }
      case "reverse":
        return emit(node.body, keep, !reversed);
      case "pure":
        return () => node.value;
      case "text":
        source += escapeText(node.text);
        break;
      case "char":
        source += node.set.source;
        break;
      case "eof":
        source += "$";
    }
    return () => undefined;
  }

  const build = emit(root, keep, false);
  if (source.length > LONGEST_SOURCE) return undefined;
  const regExp = regExpOf(`${anchors.start ? "^" : ""}${source}${anchors.end ? "$" : ""}`, "gu");
  return { regExp, build, safeLength: safeLength(root, anchors) };
}

function gathering(builds: Build[]): (match: RegExpExecArray) => unknown[] {
  const [a, b, c] = builds;
  if (builds.length === 2) return (match) => [a(match), b(match)];
  if (builds.length === 3) return (match) => [a(match), b(match), c(match)];
  return (match) => builds.map((build) => build(match));
}

/**
 * Makes a RegExp. V8 finds a match that ends in `$` by stepping back from the end of the text, and may take a class to
 * be one UTF-16 unit wide when it is two. An optional empty class at the end turns that shortcut off.
 */
export function regExpOf(source: string, flags: string): RegExp {
  const atRisk = /[uv]/.test(flags) && source.includes("$");
  return new RegExp(atRisk ? `(?:${source})[]?` : source, flags);
}

function isTranslatable(node: Tree): boolean {
  if (node.dynamic || node.kind === "within" || node.height > TALLEST) return false;
  if (node.kind === "char") return node.set.source !== undefined;
  if (node.kind === "repeat" && (node.body.kind !== "char" || node.min > LONGEST_SOURCE)) return false;
  return "parts" in node ? node.parts.every(isTranslatable) : "body" in node ? isTranslatable(node.body) : true;
}

// V8's RegExp backtracks without a memo, so it is fast but can take polynomial or exponential time. This works out the
// longest text on which a pattern is sure to stay within a fixed number of steps for each character.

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
function safeLength(root: Tree, anchors: { start: boolean; end: boolean }): number {
  const { factor, degree } = before(root, { first: END, cannotFail: !anchors.end, factor: 1, degree: 0 });
  if (factor > STEPS_PER_CHARACTER) return -1;
  const excess = degree - (anchors.start ? 1 : 0);
  return excess <= 0 ? LONGEST_TEXT : Math.floor((STEPS_PER_CHARACTER / factor) ** (1 / excess));
}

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
