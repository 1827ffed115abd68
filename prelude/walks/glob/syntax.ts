// Reads a glob that has no braces.

import { onWindows } from "../../../host/mod.ts";
import { describe } from "../../../shell/mod.ts";
import { bracketAt } from "./brackets.ts";

/** What a name is matched by: plain text, one character, `*`, or one of bash's groups, such as `!(a|b)`. */
export type Piece =
  | { kind: "text"; text: string }
  | { kind: "one"; members?: RegExp }
  | { kind: "star" }
  | { kind: "group"; operator: string; choices: Piece[][] };

/** What stands between two slashes. */
export interface Segment {
  source: string;
  pieces: Piece[];
  /** The name itself, if the segment has no wildcard. */
  name: string | undefined;
}

/** A glob, cut at its slashes. */
export interface Glob {
  /** As `topOf` gives it. */
  top: string;
  segments: Segment[];
  /** Whether it ends with a slash. */
  foldersOnly: boolean;
}

const MOST_NESTING = 256;

/** Throws if groups or braces lie so deep within each other that reading them could overflow the stack. */
export function checkNesting(who: string, glob: string): void {
  // For each bracket that is open, how deep the pairs within it go. One that never closes is plain text.
  const open = { "(": [0], "{": [0] };
  for (const [token] of glob.matchAll(/\\.|[({})]/gs)) {
    if (token === "(" || token === "{") open[token].push(0);
    const depths = token === ")" ? open["("] : token === "}" ? open["{"] : [];
    if (depths.length < 2) continue;
    const depth = depths.pop()! + 1;
    depths.push(Math.max(depth, depths.pop()!));
    if (depth > MOST_NESTING) {
      throw new RangeError(`${who} cannot use ${describe(glob)}: it nests more than ${MOST_NESTING} groups or braces`);
    }
  }
}

/** On Windows, a glob that starts with a drive was built on a path, whose backslashes are separators and no escapes. */
export function withForwardSlashes(glob: string): string {
  return /^!?[a-z]:\\/i.test(glob) ? glob.replaceAll("\\", "/") : glob;
}

/** Where an absolute glob starts: at `/`, or with `hasDrives` at a drive such as `C:/`. Empty for a relative one. */
export function topOf(glob: string, hasDrives: boolean): string {
  return (hasDrives ? /^([a-z]:)?\//i : /^\//).exec(glob)?.[0] ?? "";
}

/** Reads a glob. Nothing is an error: what is no valid wildcard is plain text. */
export function parseGlob(glob: string): Glob {
  const reader = new Reader(glob.replace(/\\(.)/gs, (all, char) => char === "/" ? char : all));
  const segments: Segment[] = [];
  const top = topOf(reader.glob, onWindows);
  for (reader.at = top.length; reader.at < reader.glob.length; reader.at++) {
    const start = reader.at;
    const pieces = reader.pieces("/");
    const name = pieces.length === 1 && pieces[0].kind === "text" ? pieces[0].text : undefined;
    if (pieces.length > 0) segments.push({ source: reader.glob.slice(start, reader.at), pieces, name });
  }
  return { top, segments, foldersOnly: reader.glob.endsWith("/") };
}

class Reader {
  at = 0;

  constructor(readonly glob: string) {}

  /** Reads up to one of the characters in `stops`. Within a group, parentheses that open no group still pair up. */
  pieces(stops: string): Piece[] {
    const pieces: Piece[] = [];
    for (let depth = 0; this.at < this.glob.length && (depth > 0 || !stops.includes(this.glob[this.at]));) {
      if (stops !== "/") depth += Number(this.glob[this.at] === "(") - Number(this.glob[this.at] === ")");
      const [piece, last] = [this.#piece(), pieces.at(-1)];
      if (piece.kind === "text" && last?.kind === "text") last.text += piece.text;
      else if (piece.kind !== "star" || last?.kind !== "star") pieces.push(piece);
    }
    return pieces;
  }

  #piece(): Piece {
    const { glob } = this;
    const char = glob[this.at++];
    if ("?*+@!".includes(char) && glob[this.at] === "(" && this.#closes()) {
      const choices: Piece[][] = [];
      while (glob[this.at++] !== ")") choices.push(this.pieces("|)"));
      return { kind: "group", operator: char, choices };
    }
    if (char === "*") return { kind: "star" };
    if (char === "?") return { kind: "one" };
    const bracket = char === "[" ? bracketAt(glob, this.at - 1) : undefined;
    if (!bracket) return { kind: "text", text: char === "\\" ? glob[this.at++] ?? char : char };
    this.at = bracket.end;
    return { kind: "one", members: bracket.members };
  }

  /** Whether the parenthesis at hand has its partner. */
  #closes(): boolean {
    const { glob } = this;
    for (let at = this.at, depth = 0; at < glob.length; at++) {
      if (glob[at] === "\\") at++;
      else if (glob[at] === "[") at = (bracketAt(glob, at)?.end ?? at + 1) - 1;
      else if (glob[at] === "(") depth++;
      else if (glob[at] === ")" && --depth === 0) return true;
    }
    return false;
  }
}
