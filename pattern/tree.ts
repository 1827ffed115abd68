// A pattern is a tree of these nodes. Every combinator is built from them, and both engines read nothing else.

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
export type Shape =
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
export const RECURSION_LIMIT = 200;

/** A node with its facts. */
export type Tree = Shape & Facts;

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
