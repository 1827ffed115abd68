// Splits the template of `$` into words. Only the literal part is parsed, so a value can never act as syntax.

import { locationOf, mask, siteOfCaller, warn } from "../host/mod.ts";
import { refuse } from "../shell/mod.ts";
import { argumentOf } from "./options.ts";

// A line break in the template of `$` only separates words, so a pasted script would run as one command. This tells
// such a script from one command that is wrapped. The lists are fixed, so that the verdict is the same on every machine.

const setOf = (names: string): ReadonlySet<string> => new Set(names.split(" "));

/** Programs that would take the words of a second command for files, and change them. */
const CHANGE_FILES = "rm rmdir unlink shred trash cp mv ln install rsync scp mkdir mkfifo touch truncate tee " +
  "chmod chown chgrp gzip gunzip bzip2 xz zstd";
/** Commands that do something useful with no arguments. */
const STAND_ALONE = "ls pwd make ninja yarn cd popd echo date exit sync wait clear true false whoami pytest tsc";
/** The rest. Alone on a line, such a word is more likely a name, as `test` and `docker` are of folders. */
const NEED_ARGUMENTS =
  "pushd export unset set source eval exec test printf read umask trap kill pkill sleep sudo doas " +
  "env xargs which if for while cat head tail grep rg sed awk sort uniq wc cut tr find diff patch jq du df stat " +
  "tar zip unzip curl wget ssh git gh svn hg npm npx pnpm bun bunx deno node python python3 pip pip3 uv ruby gem " +
  "bundle perl php composer go cargo rustc java mvn gradle dotnet cmake gcc cc clang sh bash zsh docker podman " +
  "docker-compose kubectl helm terraform aws gcloud az apt apt-get dnf yum apk brew systemctl mount umount " +
  "time timeout nice nohup command g++ clang++ eslint prettier tsx vite vitest jest webpack rollup esbuild ruff mypy";

const FILE_TOOLS = setOf(CHANGE_FILES);
const BARE_COMMANDS = setOf(STAND_ALONE);
const COMMANDS = setOf(`${CHANGE_FILES} ${STAND_ALONE} ${NEED_ARGUMENTS}`);
/** Programs that run the command which their arguments spell. */
const WRAPPERS = setOf("sudo doas env nice nohup time timeout xargs busybox command exec");
/** Their options whose value is the name of a user or a group, such as `git`. */
const NAMES_USER = /^(-[ug]|--user|--group)$/;
const LINE_START = /^[ \t]*(?:\w+=(?:"[^"]*"|'[^']*'|[^\s"'])*[ \t]+)*([\w+-]+)([ \t]*)([^]?)/;

/** The command that a line seems to start with, after any variables. `text` runs to the template's end. */
function commandAt(text: string): string | undefined {
  const [, word, gap, next] = LINE_START.exec(text) ?? [];
  const isAlone = next === "" || next === "\n" || next === "\r";
  return (isAlone ? BARE_COMMANDS.has(word) : gap !== "" && COMMANDS.has(word)) ? word : undefined;
}

/** The file tool that these words run, if they run one. */
function fileToolIn(words: readonly string[]): string | undefined {
  const names = words.map((word) => word.slice(word.lastIndexOf("/") + 1));
  const isWrapped = (name: string, i: number): boolean =>
    COMMANDS.has(name) && !WRAPPERS.has(name) && !NAMES_USER.test(words[i - 1]);
  const program = WRAPPERS.has(names[0]) ? names.find(isWrapped) : names[0];
  return program !== undefined && FILE_TOOLS.has(program) ? program : undefined;
}

const QUOTE_IT = "or put it in single quotes to pass it as it is";
const VARIABLE = /^\$[\w{(@*#?$!-]\w*/;

/** Syntax that only a shell could carry out, and what to write instead. */
const ANYWHERE: readonly [RegExp, string][] = [
  [/^(&&|\|\||&(?!>)|[;()])/, "await the commands one by one, use shells()"],
  [/^\|/, "use .pipe($`…`) or shells()"],
  [/^<+/, "use .with({ stdin: Bytes.input(path) }), .with({ stdin: text }) or shells()"],
  [/^>&1/, 'use .with({ stderr: "stdout" }) or shells()'],
  [/^&?>+(?= *\/dev\/null)/, 'use .with({ stdout: "null" }), the same for stderr, or shells()'],
  [
    /^&?>+/,
    "use .to(path, { append }), output(path, command), .with({ stdout: { file, append } }), the same for stderr, or shells()",
  ],
  [/^([*?]|\[[^\s\]]+\])/, "pass ${await glob(pattern).toArray()}, use shells()"],
  [VARIABLE, "interpolate a value, as in ${need(name)}, use shells()"],
];
const AT_WORD_START: readonly [RegExp, string][] = [
  [/^~/, "interpolate ${home()}, use shells()"],
  [/^#/, "use shells() for a script with comments"],
  ...ANYWHERE,
];
const AT_FIRST_WORD: readonly [RegExp, string][] = [
  [/^[a-z_]\w*=/i, "use .with({ env }) or shells()"],
  ...AT_WORD_START,
];
/** Text that starts none of the above, unless `=` follows it. Most of a command is taken in such runs. */
const PLAIN = /^[\w./:,@%+-]*/;
const IN_DOUBLE_QUOTES = ANYWHERE.filter(([syntax]) => syntax === VARIABLE);

/** The escapes that mean what they do in any template literal. */
const ESCAPE = /^\\(?:([nrt\\`$\n])|x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{0*(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\})/;
const NAMED: Record<string, string> = { n: "\n", r: "\r", t: "\t", "\\": "\\", "`": "`", $: "$", "\n": "" };

/** Stands for quoted text and values in the outline of a word, so that no warning can show them. */
const OPAQUE = "…";
const INNER_BRACES = /\{([^{}]*)\}/g;
const LIST_OR_RANGE = /,|^(-?[\d…]+\.\.-?[\d…]+|[a-z]\.\.[a-z])(\.\.-?\d+)?$/i;

/** Whether bash would make several words of a word with this outline. */
function expands(outline: string): boolean {
  const groups = [...outline.matchAll(INNER_BRACES)];
  if (groups.length === 0) return false;
  return groups.some(([, inside]) => LIST_OR_RANGE.test(inside)) || expands(outline.replace(INNER_BRACES, "_"));
}

function argumentFrom(value: unknown): string {
  if (typeof value === "boolean" || value === undefined || value === null) {
    const advice = 'for an argument that may be left out, write an array, as in ${verbose ? ["-v"] : []}';
    refuse("$", "a string, a number or a URL as an argument", value, advice);
  }
  return argumentOf("$", value);
}

class Words {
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
    const unquoted = this.#word !== undefined ? ANYWHERE : this.done.length > 0 ? AT_WORD_START : AT_FIRST_WORD;
    for (const [syntax, advice] of this.#quote === "'" ? [] : this.#quote ? IN_DOUBLE_QUOTES : unquoted) {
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
    if (this.#outline.includes("{") && expands(this.#outline)) {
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

/** A template in a loop is the same object each time. */
const warnedOf = new WeakSet<TemplateStringsArray>();

function warnOnce(template: TemplateStringsArray, warnings: readonly string[]): void {
  if (warnings.length === 0 || warnedOf.has(template)) return;
  warnedOf.add(template);
  const location = locationOf(siteOfCaller());
  for (const warning of warnings) warn(warning + (location ? `\n    at ${location}` : ""));
}

/** Gives the program and the arguments that a template spells. */
export function wordsOf(template: TemplateStringsArray, values: readonly unknown[]): string[] {
  if (!Array.isArray(template?.raw)) {
    const advice = Object.getPrototypeOf(template ?? "") === Object.prototype
      ? "for options, write $.with(options)`…`"
      : "for a program and an array of arguments, use procs";
    refuse("$", "a template, as in $`git status`", typeof template === "string" ? mask(template) : template, advice);
  }
  const parser = new Words();
  template.raw.forEach((text, i) => {
    if (i > 0) parser.value(values[i - 1], text, i === values.length);
    parser.literal(template.raw, i);
  });
  const words = parser.finish();
  if (!words[0]) throw new TypeError("$ needs the name of a program, as in $`git status`, but its first word is empty");
  warnOnce(template, [...parser.warnings.values()]);
  return words;
}
