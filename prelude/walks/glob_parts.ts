// Cuts globs into the parts between their slashes, so that a walk can tell at each folder what may still match.

import { globToRegExp } from "@std/path/glob-to-regexp";

/** A place in a glob: one part, and what follows it. */
export interface Part {
  /** The name itself, if the part has no wildcard. */
  literal?: string;
  /** Whether the part is `**`, which stands for any number of folders. */
  deep: boolean;
  matches(name: string): boolean;
  /** Whether the glob ends with a slash after this part, and so wants only folders. */
  foldersOnly: boolean;
  next: Part | undefined;
}

/** Writes out the alternatives in braces, which may hold slashes. */
export function expandBraces(glob: string): string[] {
  const groups: number[][] = [];
  for (let at = 0; at < glob.length; at++) {
    if (glob[at] === "\\") at++;
    else if (glob[at] === "{") groups.push([at]);
    else if (glob[at] === ",") groups.at(-1)?.push(at);
    else if (glob[at] === "}") {
      const cuts = [...groups.pop() ?? [], at];
      if (cuts.length < 3) continue;
      const choices = cuts.slice(1).map((end, i) => glob.slice(cuts[i] + 1, end));
      return [
        ...new Set(choices.flatMap((choice) => expandBraces(glob.slice(0, cuts[0]) + choice + glob.slice(at + 1)))),
      ];
    }
  }
  return [glob];
}

/** Gives the first part of a glob that has no braces. With `dot`, wildcards match hidden names too. */
export function partsOf(glob: string, dot: boolean): Part | undefined {
  return glob.split("/").filter((text) => text !== "").reduceRight<Part | undefined>((next, text) => {
    const common = { next, deep: text === "**", foldersOnly: !next && glob.endsWith("/") };
    if (!/[*?[]|[@!+]\(/.test(text.replace(/\\./g, ""))) {
      const literal = text.replace(/\\(.)/g, "$1");
      return { ...common, literal, matches: (name) => name === literal };
    }
    const regExp = forNames(globToRegExp(text, { extended: true, globstar: false }));
    const hiddenToo = dot || text.startsWith(".");
    const visible = (name: string): boolean => name[0] !== "." || (hiddenToo && name !== "." && name !== "..");
    return { ...common, matches: (name) => visible(name) && regExp.test(name) };
  }, undefined);
}

/** Lets `?` match a newline or an emoji, as any other character. */
function forNames({ source }: RegExp): RegExp {
  try {
    return new RegExp(source, "su");
  } catch {
    return new RegExp(source, "s");
  }
}
