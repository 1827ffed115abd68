// Splits a command line into flags and positional words, as GNU tools do.

import { onDemand } from "../../../host/mod.ts";
import type { Parameter } from "./parameters.ts";
import { UsageError } from "./usage_error.ts";

/** The tokens of `parseArgs`. `index` is that of the word in which one stands. */
type Token =
  | { kind: "option"; index: number; rawName: string; value?: string; inlineValue?: boolean }
  | { kind: "positional"; index: number; value: string }
  | { kind: "option-terminator"; index: number };

/** With the name itself in an `import()`, users' scripts would be checked against Node's global types. */
const UTIL = "node:util";
// On Deno 2.9 this takes a third of the time that `builtin` does.
const util = onDemand<{ parseArgs(config: object): { tokens: Token[] } }>(() => import(UTIL));

/** Hides the dash of a negative number from `parseArgs`, which would take it for flags. No argument holds a NUL. */
const ESCAPE = "\0";

/** What a command line holds. */
export interface Split {
  /** What was given for each flag, in order: its texts, or for a boolean its truth values. */
  readonly given: Map<Parameter, (string | boolean)[]>;
  readonly positionals: string[];
  /** They are not thrown, since `--help` counts even beside a mistake. */
  readonly mistakes: UsageError[];
}

/** Splits the words of a command line by some flags. */
export async function split(words: readonly string[], flags: readonly Parameter[]): Promise<Split> {
  const result: Split = { given: new Map(), positionals: [], mistakes: [] };
  const spellings = spellingsOf(flags);
  for (const token of await tokensOf(words, flags)) {
    const word = words[token.index];
    if (token.kind === "positional") result.positionals.push(unescaped(token.value));
    // `parseArgs` takes the second dash of `-v-` for the end of the flags.
    else if (token.kind === "option-terminator") {
      if (word !== "--") result.mistakes.push(unknown("a dash among short flags", word, flags));
    } else {
      const meaning = spellings.get(token.rawName);
      const mistake = meaning ? mistakeIn(token, meaning.flag) : unknown(`unknown flag ${token.rawName}`, word, flags);
      if (mistake) result.mistakes.push(mistake);
      else if (meaning) {
        if (!result.given.has(meaning.flag)) result.given.set(meaning.flag, []);
        result.given.get(meaning.flag)!.push(token.value === undefined ? meaning.truth : unescaped(token.value));
      }
    }
  }
  return result;
}

async function tokensOf(words: readonly string[], flags: readonly Parameter[]): Promise<Token[]> {
  // Loading the parser takes as long as all the rest of `script`, and these lines leave it nothing to do.
  if (words.length === 1 && /^(--help|-h)$/.test(words[0])) return [{ kind: "option", index: 0, rawName: words[0] }];
  if (!words.some((word) => word.startsWith("-"))) {
    return words.map((value, index) => ({ kind: "positional", index, value }));
  }
  const options = Object.fromEntries(flags.map(({ name, type, short }) => [
    undashed(name),
    { type: type === "boolean" ? "boolean" : "string", ...short && { short } },
  ]));
  const isNegative = (word: string): boolean => /^-\.?\d/.test(word) && !flags.some(({ short }) => short === word[1]);
  const args = words.map((word) => isNegative(word) ? ESCAPE + word : word);
  return (await util()).parseArgs({ args, options, strict: false, tokens: true }).tokens;
}

function undashed(name: string): string {
  return name.replace(/^-+/, "");
}

function unescaped(text: string): string {
  return text.startsWith(ESCAPE) ? text.slice(1) : text;
}

/** Every way to write a flag. A flag that is itself named `--no-cache` comes before the negation of `--cache`. */
function spellingsOf(flags: readonly Parameter[]): Map<string, { flag: Parameter; truth: boolean }> {
  const spellings = new Map<string, { flag: Parameter; truth: boolean }>();
  for (const flag of flags) {
    if (flag.type === "boolean") spellings.set(`--no-${undashed(flag.name)}`, { flag, truth: false });
  }
  for (const flag of flags) {
    spellings.set(flag.name, { flag, truth: true });
    if (flag.short) spellings.set(`-${flag.short}`, { flag, truth: true });
  }
  return spellings;
}

/** The message never holds the rest of the word, which could be a secret. */
function unknown(message: string, word: string, flags: readonly Parameter[]): UsageError {
  const typed = word.split("=")[0];
  const names = [...spellingsOf(flags)].filter(([, { truth }]) => truth || typed.startsWith("--no"));
  return new UsageError(message, typed, names.map(([name]) => name));
}

function mistakeIn({ rawName, value, inlineValue }: Token & { kind: "option" }, flag: Parameter): UsageError | void {
  if (flag.type === "boolean") return value === undefined ? undefined : new UsageError(`${rawName} takes no value`);
  if (value === undefined) return new UsageError(`${rawName} needs a value`);
  // A GNU tool takes any word here. But then `--to $EMPTY --dry-run` would be a real run.
  if (value === "--dry-run" && !inlineValue) {
    const joined = rawName.startsWith("--") ? `${rawName}=` : rawName;
    return new UsageError(`${rawName} needs a value; if that is --dry-run, write ${joined}--dry-run`);
  }
}
