// Reads a glob that has no braces, with its bracket expressions such as `[!a-z[:digit:]]`.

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
  isAbsolute: boolean;
  segments: Segment[];
  /** Whether it ends with a slash. */
  foldersOnly: boolean;
}

/** Reads a glob. Nothing is an error: what is no valid wildcard is plain text. */
export function parseGlob(glob: string): Glob {
  const reader = new Reader(glob.replace(/\\(.)/gs, (all, char) => char === "/" ? char : all));
  const segments: Segment[] = [];
  for (; reader.at < reader.glob.length; reader.at++) {
    const start = reader.at;
    const pieces = reader.pieces("/");
    const name = pieces.length === 1 && pieces[0].kind === "text" ? pieces[0].text : undefined;
    if (pieces.length > 0) segments.push({ source: reader.glob.slice(start, reader.at), pieces, name });
  }
  return { isAbsolute: reader.glob.startsWith("/"), segments, foldersOnly: reader.glob.endsWith("/") };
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

/** The classes of POSIX and bash, as a UTF-8 locale fills them. */
const CLASSES: Readonly<Record<string, string>> = {
  alnum: "\\p{Alphabetic}\\p{Nd}",
  alpha: "[[\\p{Alphabetic}\\p{Nd}]--[0-9]]",
  ascii: "\\p{ASCII}",
  blank: "[[\\t\\p{Zs}]--[\\xa0\\u2007\\u202f]]",
  cntrl: "\\p{Cc}\\p{Zl}\\p{Zp}",
  digit: "0-9",
  graph: "[^\\p{Cc}\\p{Cn}\\p{Z}]\\xa0\\u2007\\u202f",
  lower: "\\p{Lowercase}",
  print: "[^\\p{Cc}\\p{Cn}\\p{Zl}\\p{Zp}]",
  punct: "[^\\p{Cc}\\p{Cn}\\p{Z}\\p{Alphabetic}\\p{Nd}]\\xa0\\u2007\\u202f",
  space: "[[\\t-\\r\\p{Z}]--[\\xa0\\u2007\\u202f]]",
  upper: "\\p{Uppercase}",
  word: "\\p{Alphabetic}\\p{Nd}_",
  xdigit: "0-9a-fA-F",
};

/** One member: a class, or a character that is spelled `[=a=]`, `[.a.]`, with a backslash, or plainly. */
const MEMBER = /\[:([^/]*?):\]|\[=([^/])=\]|\[\.([^/])\.\]|\\([^/])|([^/])/uy;

/** A set of characters, and the index just after its closing bracket. */
interface Bracket {
  members: RegExp;
  end: number;
}

/** Reads the expression that opens at an index. A bracket that does not close within the name is a plain one. */
function bracketAt(glob: string, open: number): Bracket | undefined {
  const isNegated = glob[open + 1] === "!" || glob[open + 1] === "^";
  const first = open + (isNegated ? 2 : 1);
  let at = first;
  const read = (): { kind?: string; code?: number } | undefined => {
    MEMBER.lastIndex = at;
    const [whole, kind, ...spellings] = MEMBER.exec(glob) ?? [];
    at += whole?.length ?? 0;
    return whole === undefined ? undefined : { kind, code: spellings.join("").codePointAt(0) };
  };
  let source = "";
  while (at === first || glob[at] !== "]") {
    const from = read();
    if (!from) return undefined;
    if (from.code === undefined) {
      source += Object.hasOwn(CLASSES, from.kind!) ? CLASSES[from.kind!] : "";
      continue;
    }
    let to = from.code;
    if (glob[at] === "-" && glob[at + 1] !== "]") {
      at++;
      to = read()?.code ?? -1;
    }
    if (from.code <= to) source += `\\u{${from.code.toString(16)}}-\\u{${to.toString(16)}}`;
  }
  return { members: new RegExp(`[${isNegated ? "^" : ""}${source}]`, "v"), end: at + 1 };
}
