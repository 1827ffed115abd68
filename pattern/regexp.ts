// Translates the simpler patterns into a RegExp, whose order of backtracking is turtle's order of parses.

import { safeLength } from "./cost.ts";
import { joinValues } from "./pattern.ts";
import { escapeText, RECURSION_LIMIT, type Tree } from "./tree.ts";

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
        const all = tupleOf(builds);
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

/** Builds the array of several values. Pairs and triples are most of what is parsed, and literals need no loop. */
function tupleOf(builds: Build[]): (match: RegExpExecArray) => unknown[] {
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
  if (node.dynamic || node.kind === "within" || node.height > RECURSION_LIMIT) return false;
  if (node.kind === "char") return node.set.source !== undefined;
  if (node.kind === "repeat" && (node.body.kind !== "char" || node.min > LONGEST_SOURCE)) return false;
  return "parts" in node ? node.parts.every(isTranslatable) : "body" in node ? isTranslatable(node.body) : true;
}
