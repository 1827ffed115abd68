// Writes out the braces in a glob by bash's rules, before anything else in it is read.

import { describe } from "../../../shell/mod.ts";

const MOST_GLOBS = 100_000;
const NUMBERS = /^([+-]?\d+)\.\.([+-]?\d+)(?:\.\.[+-]?(\d+))?$/;
const LETTERS = /^([a-z])\.\.([a-z])(?:\.\.[+-]?(\d+))?$/i;

/** Gives the globs that one with `{a,b}` or `{1..3}` stands for. Alternatives may hold slashes and more braces. */
export function expandBraces(glob: string): string[] {
  const checkCount = (count: number): void => {
    if (count <= MOST_GLOBS) return;
    const advice = "write @(a|b) for {a,b}, or [0-9] for a range";
    throw new RangeError(`The braces in ${describe(glob)} stand for more than ${MOST_GLOBS} globs: ${advice}`);
  };
  const expand = (text: string): string[] => {
    let heads = [""];
    for (let cuts = firstGroup(text); cuts; cuts = firstGroup(text)) {
      const [open, close] = [cuts[0], cuts.at(-1)!];
      const choices = new Set<string>();
      const add = (choice: string): void => checkCount(choices.add(choice).size * heads.length);
      const inner = text.slice(open + 1, close);
      if (inner.replace(/\\./gs, "").includes(",")) {
        for (let i = 1; i < cuts.length; i++) expand(text.slice(cuts[i - 1] + 1, cuts[i])).forEach(add);
      } else for (const choice of range(inner)) add(choice);
      heads = heads.flatMap((head) => Array.from(choices, (choice) => head + text.slice(0, open) + choice));
      text = text.slice(close + 1);
    }
    return heads.map((head) => head + text);
  };
  return expand(glob);
}

/** Where the first group opens, has its commas, and closes. Braces without a comma or `..` between them are plain. */
function firstGroup(text: string): number[] | undefined {
  for (let open = 0; open < text.length; open++) {
    if (text[open] === "\\") open++;
    else if (text[open] === "{" && !(open === 0 && text[1] === "}")) {
      const cuts = groupAt(text, open);
      if (cuts) return cuts;
    }
  }
}

function groupAt(text: string, open: number): number[] | undefined {
  const cuts = [open];
  let hasDots = false;
  for (let at = open + 1, depth = 0; at < text.length; at++) {
    if (text[at] === "\\") at++;
    else if (text[at] === "{") depth++;
    else if (depth > 0) depth -= Number(text[at] === "}");
    else if (text[at] === ",") cuts.push(at);
    else if (text.startsWith("..", at) && text[at + 2] !== "}") hasDots = true;
    else if (text[at] === "}" && (hasDots || cuts.length > 1)) return [...cuts, at];
  }
}

/** The members of a range such as `01..10` or `a..z..2`. Anything else stays as it is, with its braces. */
function* range(text: string): Generator<string> {
  const numbers = NUMBERS.exec(text);
  const [, first, last, stride = "1"] = numbers ?? LETTERS.exec(text) ?? [];
  if (first === undefined) return yield `{${text}}`;
  const [from, to] = [first, last].map((end) => BigInt(numbers ? end : end.charCodeAt(0)));
  const step = (BigInt(stride) || 1n) * (from <= to ? 1n : -1n);
  const width = [first, last].some((end) => /^-?0\d/.test(end)) ? Math.max(first.length, last.length) : 0;
  for (let each = from; step > 0 ? each <= to : each >= to; each += step) {
    if (!numbers) yield String.fromCharCode(Number(each)).replace(/\W/, "\\$&");
    else yield each < 0 ? `-${String(-each).padStart(width - 1, "0")}` : String(each).padStart(width, "0");
  }
}
