// Splits a template into words. Only the literal part is parsed, so a value can never act as syntax.

import { mask } from "../../host/mod.ts";
import { refuse } from "../../shell/mod.ts";
import { argumentOf } from "./argument.ts";
import { commandAt, fileToolIn } from "./pasted_script.ts";
import {
  hasBraceExpansion,
  OPAQUE,
  QUOTE_IT,
  SYNTAX_ANYWHERE,
  SYNTAX_AT_FIRST_WORD,
  SYNTAX_AT_WORD_START,
  SYNTAX_IN_DOUBLE_QUOTES,
} from "./shell_syntax.ts";

/** Text that starts no shell syntax, unless `=` follows it. Most of a command is taken in such runs. */
const PLAIN = /^[\w./:,@%+-]*/;
/** The escapes that mean what they do in any template literal. */
const ESCAPE = /^\\(?:([nrt\\`$\n])|x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{0*(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\})/;
const NAMED: Record<string, string> = { n: "\n", r: "\r", t: "\t", "\\": "\\", "`": "`", $: "$", "\n": "" };

function argumentFrom(value: unknown): string {
  if (typeof value === "boolean" || value === undefined || value === null) {
    const advice = 'for an argument that may be left out, write an array, as in ${verbose ? ["-v"] : []}';
    refuse("$", "a string, a number or a URL as an argument", value, advice);
  }
  return argumentOf("$", value);
}

/** Takes the texts and values of a template in turn, and gathers their words. */
export class WordParser {
  readonly done: string[] = [];
  /** What the template does differently from a shell, though it can run: the first case of each kind. */
  readonly warnings = new Map<"lines" | "braces", string>();
  /** The word being built. It can be empty and yet exist, as after `""`. */
  #word: string | undefined;
  /** The same word, with only its unquoted literal text spelled out. */
  #outline = "";
  #quote: string | undefined;
  /** The indentation of the line on which the command starts. That of the template's first line is unknown. */
  #indentation = 0;

  /** Takes one of a template's texts. */
  literal(texts: readonly string[], index: number): void {
    const text = texts[index];
    for (let at = 0; at < text.length;) {
      const endsLine = text[at] === "\n" && !this.#quote;
      at += this.#consume(text.slice(at));
      if (endsLine) this.#startLine([text.slice(at), ...texts.slice(index + 1)].join(OPAQUE));
    }
  }

  value(value: unknown, following: string, isLast: boolean): void {
    if (!Array.isArray(value)) return this.#add(argumentFrom(value));
    if (this.#word !== undefined || !(following === "" ? isLast : /^(\s|\\\n)/.test(following))) {
      throw new TypeError("$ makes many arguments of an array, so it must stand alone: use .map or .join to add text");
    }
    for (const item of value) this.done.push(argumentFrom(item));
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
      const [plain] = PLAIN.exec(rest)!;
      if (plain === "" || rest[plain.length] === "=") this.#refuseSyntax(rest);
      this.#add(plain || char, !this.#quote);
      return plain.length || char.length;
    }
    return char.length;
  }

  #startLine(rest: string): void {
    const indentation = rest.search(/[^ \t]|$/);
    if (this.done.length === 0) return void (this.#indentation = indentation);
    const second = commandAt(rest);
    if (second === undefined) return;
    const tool = fileToolIn(this.done);
    const message = `$ runs one command, so the line that starts with ${second} ` +
      `${tool ? `would be more arguments for ${tool}` : "is more arguments for the first"}: ` +
      "give each command its own $, use shells() for a script, or end the line before with \\ if it is one command";
    if (tool) throw new TypeError(mask(message));
    if (indentation <= this.#indentation) this.#warn("lines", message);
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
    const unquoted = this.#word !== undefined
      ? SYNTAX_ANYWHERE
      : this.done.length > 0
      ? SYNTAX_AT_WORD_START
      : SYNTAX_AT_FIRST_WORD;
    for (const [syntax, advice] of this.#quote === "'" ? [] : this.#quote ? SYNTAX_IN_DOUBLE_QUOTES : unquoted) {
      const found = syntax.exec(rest)?.[0];
      if (found) throw new TypeError(`$ runs no shell, so it cannot carry out ${mask(found)}: ${advice}, ${QUOTE_IT}`);
    }
  }

  #warn(kind: "lines" | "braces", message: string): void {
    if (!this.warnings.has(kind)) this.warnings.set(kind, message);
  }

  #add(text: string, isBare: boolean = false): void {
    this.#word = (this.#word ?? "") + text;
    if (isBare) this.#outline += text;
    else if (!this.#outline.endsWith(OPAQUE)) this.#outline += OPAQUE;
  }

  #endWord(): void {
    if (this.#word !== undefined) this.done.push(this.#word);
    if (this.#outline.includes("{") && hasBraceExpansion(this.#outline)) {
      const advice = 'interpolate an array, as in ${["src/a", "src/b"]}';
      this.#warn(
        "braces",
        `$ runs no shell, so ${this.#outline} reaches the program unexpanded: ${advice}, ${QUOTE_IT}`,
      );
    }
    this.#word = undefined;
    this.#outline = "";
  }
}
