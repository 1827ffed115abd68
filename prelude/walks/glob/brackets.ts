// Reads a bracket expression, such as `[!a-z[:digit:]]`.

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
export function bracketAt(glob: string, open: number): Bracket | undefined {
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
