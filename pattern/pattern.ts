// What a pattern is: a tree of nodes. Every combinator is built from them, and both engines read nothing else.

import { checkArity, isThenable } from "../shell/checks.ts";

/** A set of characters. */
export interface CharSet {
  has: (codePoint: number) => boolean;
  /** The same set as a RegExp class for the `u` flag. A set that a user's predicate defines has none. */
  source?: string;
  /** Whether the set may have members outside ASCII. */
  wide: boolean;
  /** All its characters, if it was made by listing them. */
  members?: string;
}

/** A callback in a tree. */
export type Callback<R = unknown> = (value: never) => R;

/** What a node matches, and what it yields. */
type Shape =
  | { kind: "text"; text: string }
  | { kind: "char"; set: CharSet }
  | { kind: "eof" }
  | { kind: "pure"; value: unknown }
  /** `yields` is all the values as an array, all joined into a string, or the index of the only one to keep. */
  | { kind: "seq"; parts: Tree[]; yields: "array" | "string" | number }
  | { kind: "choice"; parts: Tree[] }
  /** Greedy: the most repetitions come first. */
  | { kind: "repeat"; body: Tree; min: number; max: number; yields: "array" | "string" }
  | { kind: "map"; body: Tree; fn: Callback; ours: boolean }
  | { kind: "reverse"; body: Tree }
  | { kind: "within"; body: Tree; size: number; exact: boolean }
  | { kind: "invert"; body: Tree }
  | { kind: "filter"; body: Tree; fn: Callback }
  | { kind: "flatMap"; body: Tree; fn: Callback<Tree> }
  | { kind: "lazy"; get: () => Tree };

/** What is known of a node without running it. */
interface Facts {
  /** Its value is exactly the text that it matched, so an engine can slice that out and build nothing. */
  textual: boolean;
  /** It is sure to match the empty string. */
  nullable: boolean;
  /** Whether it matches can depend on values or on other patterns, so only the machine can run it. */
  dynamic: boolean;
  /** Neither matching it nor building its value runs the user's code. */
  pure: boolean;
  /** How many nodes lie on the longest way down from it. */
  height: number;
}

/** How deep a function may recurse into a tree. A loop that wraps a pattern again and again makes one of any height. */
export const TALLEST = 200;

/** A node with its facts. */
export type Tree = Shape & Facts;

/** Stands for "no parse", since `undefined` is a value that a pattern can yield. */
export const NONE: unique symbol = Symbol("no parse");

/** Makes a node. */
export function tree(shape: Shape): Tree {
  const children = "parts" in shape ? shape.parts : "body" in shape ? [shape.body] : [];
  const dynamic = ["invert", "filter", "flatMap", "lazy"].includes(shape.kind);
  const callsUser = dynamic || (shape.kind === "map" && !shape.ours) || (shape.kind === "char" && !shape.set.source);
  return {
    ...shape,
    textual: yieldsItsText(shape) && children.every((child) => child.textual),
    nullable: !dynamic && isNullable(shape),
    dynamic: dynamic || children.some((child) => child.dynamic),
    pure: !callsUser && children.every((child) => child.pure),
    height: 1 + children.reduce((most, child) => Math.max(most, child.height), 0),
  };
}

function yieldsItsText(shape: Shape): boolean {
  if (shape.kind === "pure") return shape.value === "";
  if (shape.kind === "seq" || shape.kind === "repeat") return shape.yields === "string";
  return ["text", "char", "choice", "reverse", "within"].includes(shape.kind);
}

function isNullable(shape: Shape): boolean {
  switch (shape.kind) {
    case "text":
      return shape.text === "";
    case "char":
      return false;
    case "seq":
      return shape.parts.every((part) => part.nullable);
    case "choice":
      return shape.parts.some((part) => part.nullable);
    case "repeat":
      return shape.min === 0 || shape.body.nullable;
    case "within":
      return shape.body.nullable && !(shape.exact && shape.size > 0);
    default:
      return "body" in shape ? shape.body.nullable : true;
  }
}

/** Remembers what `make` gives for each object, so that a pattern is compiled once however often it is run. */
export function remembered<T, K extends object = Tree>(make: (key: K) => T): (key: K) => T {
  const made = new WeakMap<K, T>();
  return (key) => {
    let value = made.get(key);
    if (value === undefined) made.set(key, value = make(key));
    return value;
  };
}

/** Every character. */
export const ANY: CharSet = { has: () => true, source: "[^]", wide: true };

/** The set that a RegExp class describes. */
export function classSet(source: string, wide: boolean): CharSet {
  let regExp: RegExp | undefined;
  const ask = (codePoint: number): boolean =>
    (regExp ??= new RegExp(source, "u")).test(String.fromCodePoint(codePoint));
  const ascii: (boolean | undefined)[] = new Array(128);
  return { source, wide, has: (codePoint) => codePoint < 128 ? ascii[codePoint] ??= ask(codePoint) : ask(codePoint) };
}

/** The characters of `members`, or with `negated` all the others. */
export function listedSet(members: string[], negated: boolean): CharSet {
  const wide = negated || members.some((member) => member > "\x7f");
  const set = classSet(`[${negated ? "^" : ""}${members.map(escapeText).join("")}]`, wide);
  // Two lone surrogates would read as one character once they are joined.
  return negated || !members.every((member) => member.isWellFormed()) ? set : { ...set, members: members.join("") };
}

/** Spells text so that a RegExp with the `u` flag matches it literally, inside a class or outside. */
export function escapeText(text: string): string {
  return text.replace(/[^a-z]/gu, (char) => `\\u{${char.codePointAt(0)!.toString(16)}}`);
}

/** The number of UTF-16 units in the character at `index`. */
export function widthAt(text: string, index: number): number {
  return text.codePointAt(index)! > 0xffff ? 2 : 1;
}

/** Whether `index` falls between the two halves of a character. */
export function splitsPair(text: string, index: number): boolean {
  return index > 0 && widthAt(text, index - 1) === 2;
}

/**
 * A description of text that yields a `T` for each way in which it matches. It is immutable, and compiled once.
 *
 * @example
 * ```ts
 * import { P } from "@terrapin/shell";
 *
 * const time = P.seq(P.decimal, ":", P.decimal).map(([hours, , minutes]) => hours * 60 + minutes);
 * P.parse(time, "1:30"); // 90
 * ```
 */
export interface Pattern<T> {
  /** Changes the value. `fn` runs only for a parse that is delivered, or whose value `filter` or `flatMap` needs. */
  map<U>(fn: (value: T) => U): Pattern<U>;
  /** Keeps the parses whose value has the type that `keep` tests for. */
  filter<U extends T>(keep: (value: T) => value is U): Pattern<U>;
  /** Keeps the parses whose value passes a test that is not async. Matching may then take more than linear time. */
  filter(keep: (value: T) => unknown): Pattern<T>;
  /** Goes on with a pattern that depends on the value. Matching may then take more than linear time. */
  flatMap<U = string>(fn: (value: T) => Pattern<U> | string): Pattern<U>;
}

/** The type of value that a pattern, or a string that stands for `P.text`, yields. */
export type ValueOf<P> = P extends string ? string : P extends Pattern<infer T> ? T : never;

class TreePattern<T> implements Pattern<T> {
  constructor(readonly root: Tree) {}

  map<U>(fn: (value: T) => U): Pattern<U> {
    checkArity(".map", arguments, 1);
    return make({ kind: "map", body: this.root, fn: callback(".map", fn), ours: false });
  }

  filter(keep: (value: T) => unknown): Pattern<never> {
    checkArity(".filter", arguments, 1);
    return make({ kind: "filter", body: this.root, fn: callback(".filter", keep) });
  }

  flatMap<U>(fn: (value: T) => Pattern<U> | string): Pattern<U> {
    checkArity(".flatMap", arguments, 1);
    callback(".flatMap", fn);
    const who = "The callback of .flatMap";
    return make({ kind: "flatMap", body: this.root, fn: (value: T) => treeOf(who, settled(who, fn(value))) });
  }
}

/** Makes a pattern. The caller vouches for `T`. */
export function make<T>(shape: Shape): Pattern<T> {
  return new TreePattern<T>(tree(shape));
}

/** Whether the value is a pattern. */
export function isPattern(value: unknown): value is Pattern<unknown> {
  return value instanceof TreePattern;
}

/** Gives the tree of a pattern or a string that was passed to `who`. */
export function treeOf(who: string, pattern: Pattern<unknown> | string): Tree {
  if (typeof pattern === "string") return tree({ kind: "text", text: pattern });
  return pattern instanceof TreePattern ? pattern.root : misuse(who, "a Pattern or a string", pattern);
}

/** Gives back `fn` if it is a function. */
export function callback<F>(who: string, fn: F): F {
  return typeof fn === "function" ? fn : misuse(who, "a function", fn);
}

/** Gives back what a callback returned, unless that is a promise, which matching cannot wait for. */
export function settled<T>(who: string, value: T): T {
  if (!isThenable(value)) return value;
  // This error is the one to report, and a later failure of the promise must not end the script.
  if (value instanceof Promise) value.catch(() => {});
  throw new TypeError(`${who} cannot be async, because matching does not wait: await what it needs beforehand`);
}

/** Joins values into one string, to which `undefined` adds nothing. */
export function joinValues(values: unknown[]): string {
  for (const value of values) settled("A .map callback whose value is joined into a string", value);
  return values.join("");
}

/** Throws the `TypeError` for a wrong argument. */
export function misuse(who: string, wanted: string, got: unknown): never {
  const shown = typeof got === "function"
    ? "a function"
    : isPattern(got)
    ? "a Pattern"
    : Deno.inspect(got, { depth: 0, iterableLimit: 3, strAbbreviateSize: 60, breakLength: Infinity });
  throw new TypeError(`${who} needs ${wanted}, but got ${shown}`);
}
