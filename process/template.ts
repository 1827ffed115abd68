// Splits the template of `$` into words. Only the literal part is parsed, so a value can never act as syntax.

import { refuse } from "../shell/checks.ts";
import { argumentOf } from "./options.ts";

const QUOTE_IT = "or put it in single quotes to pass it as it is";
const VARIABLE = /^\$[\w{(@*#?$!-]\w*/;

/** Syntax that only a shell could carry out, and what to write instead. */
const ANYWHERE: readonly [RegExp, string][] = [
  [/^(&&|\|\||[;&()])/, "await the commands one by one, use shell()"],
  [/^\|/, "use .pipe($`…`) or shell()"],
  [/^[<>]+/, "use output(path, command), .with({ stdin }), .pipe or shell()"],
  [/^([*?]|\[[^\s\]]+\])/, "pass ${await glob(pattern).toArray()}, use shell()"],
  [VARIABLE, "interpolate a value, as in ${need(name)}, use shell()"],
];
const AT_WORD_START: readonly [RegExp, string][] = [
  [/^~/, "interpolate ${home()}, use shell()"],
  [/^#/, "use shell() for a script with comments"],
  ...ANYWHERE,
];
const AT_FIRST_WORD: readonly [RegExp, string][] = [
  [/^[a-z_]\w*=/i, "use .with({ env }) or shell()"],
  ...AT_WORD_START,
];
const IN_DOUBLE_QUOTES = ANYWHERE.filter(([syntax]) => syntax === VARIABLE);

/** The escapes that mean what they do in any template literal. */
const ESCAPE = /^\\(?:([nrt\\`$\n])|x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{([\da-fA-F]{1,5})\})/;
const NAMED: Record<string, string> = { n: "\n", r: "\r", t: "\t", "\\": "\\", "`": "`", $: "$", "\n": "" };

class Words {
  readonly done: string[] = [];
  /** The word being built. It can be empty and yet exist, as after `""`. */
  #word: string | undefined;
  #quote: string | undefined;

  literal(text: string): void {
    for (let at = 0; at < text.length;) at += this.#consume(text.slice(at));
  }

  value(value: unknown, following: string, isLast: boolean): void {
    if (!Array.isArray(value)) return this.#add(argumentOf("$", value));
    if (this.#word !== undefined || !(following === "" ? isLast : /^(\s|\\\n)/.test(following))) {
      throw new TypeError("$ makes many arguments of an array, so it must stand alone: use .map or .join to add text");
    }
    for (const item of value) this.done.push(argumentOf("$", item));
  }

  finish(): string[] {
    if (this.#quote) throw new TypeError(`$ found no closing ${this.#quote} in its command`);
    this.#endWord();
    return this.done;
  }

  /** Deals with the start of `rest`, and gives the number of characters used. */
  #consume(rest: string): number {
    const [char] = rest;
    if (char === "\\") return this.#escape(rest);
    if (char === this.#quote) this.#quote = undefined;
    else if (!this.#quote && /[ \t\r\n]/.test(char)) this.#endWord();
    else if (!this.#quote && (char === "'" || char === '"')) {
      this.#quote = char;
      this.#add("");
    } else {
      this.#refuseSyntax(rest);
      this.#add(char);
    }
    return char.length;
  }

  #escape(rest: string): number {
    const [whole, named, ...digits] = ESCAPE.exec(rest) ?? [];
    if (whole) {
      const text = named ? NAMED[named] : String.fromCodePoint(parseInt(digits.join(""), 16));
      if (text !== "") this.#add(text);
      return whole.length;
    }
    // As in a shell, a backslash in quotes is mostly just a backslash, which keeps '\d' and '\1' whole.
    const escapes = !this.#quote || (this.#quote === '"' && rest[1] === '"');
    this.#add(escapes ? rest[1] : "\\");
    return escapes ? 2 : 1;
  }

  #refuseSyntax(rest: string): void {
    const unquoted = this.#word !== undefined ? ANYWHERE : this.done.length > 0 ? AT_WORD_START : AT_FIRST_WORD;
    for (const [syntax, advice] of this.#quote === "'" ? [] : this.#quote ? IN_DOUBLE_QUOTES : unquoted) {
      const found = syntax.exec(rest)?.[0];
      if (found) throw new TypeError(`$ runs no shell, so it cannot carry out ${found}: ${advice}, ${QUOTE_IT}`);
    }
  }

  #add(text: string): void {
    this.#word = (this.#word ?? "") + text;
  }

  #endWord(): void {
    if (this.#word !== undefined) this.done.push(this.#word);
    this.#word = undefined;
  }
}

/** Gives the program and the arguments that a template spells. */
export function wordsOf(template: TemplateStringsArray, values: readonly unknown[]): string[] {
  if (!Array.isArray(template?.raw)) {
    refuse("$", "a template, as in $`git status`", template, "for a program and an array of arguments, use procs");
  }
  const words = new Words();
  template.raw.forEach((text, i) => {
    if (i > 0) words.value(values[i - 1], text, i === values.length);
    words.literal(text);
  });
  const all = words.finish();
  if (!all[0]) throw new TypeError("$ needs the name of a program, as in $`git status`, but its first word is empty");
  return all;
}
