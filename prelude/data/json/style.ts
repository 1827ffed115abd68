// Learns how a file is laid out, and writes new values in that way.

import { detect, LF } from "@std/fs/eol";
import { isContainer } from "./serialize.ts";

/** Matches each comment, even one that is never closed. */
export const JSON_COMMENT = /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)/g;
const STRING_OR_COMMENT = new RegExp(`"[^"\\\\]*(?:\\\\.[^"\\\\]*)*"?|${JSON_COMMENT.source}`, "g");

/** The habits of one file, which need not be valid JSON. */
export class JsonStyle {
  readonly newline: string;
  /** One level of indentation. */
  readonly step: string;
  readonly colon: string;
  /** What follows a comma within a line. */
  readonly afterComma: string;
  /** Whether the file's whole value stands on one line. */
  readonly isOneLine: boolean;
  readonly hasComments: boolean;
  /** What stands inside the braces of an object on one line. */
  readonly #padding: string;
  readonly #hasInvalidBytes: boolean;

  constructor(text: string) {
    // Without the content of strings and comments, punctuation can be searched for.
    const outline = text.replace(STRING_OR_COMMENT, (found) => found[0] === '"' ? '""' : "//");
    const body = outline.replaceAll("//", "").trim();
    const showsLayout = /^[[{]\s*[^\s\]}]/.test(body);
    this.hasComments = outline.includes("//");
    this.isOneLine = showsLayout && !/[\r\n]/.test(body);
    this.newline = detect(text) ?? (text.includes("\r") ? "\r" : LF);
    this.step = showsLayout && !this.isOneLine ? /[\r\n]([ \t]+)[^\s/]/.exec(outline)?.[1] ?? "" : "  ";
    this.colon = /""( ?: ?)[ \t]*\S/.exec(outline)?.[1] ?? (this.isOneLine && !body.includes(", ") ? ":" : ": ");
    this.afterComma = /,( ?)[^\s\]}/]/.exec(outline)?.[1] ?? (this.colon.endsWith(" ") ? " " : "");
    this.#padding = /\{( ?)""/.exec(outline)?.[1] ?? this.afterComma;
    this.#hasInvalidBytes = !text.isWellFormed();
  }

  /** Writes a value that starts on a line with this indentation. Without one, it is written on one line. */
  format(value: unknown, indent: string | undefined, spell: (number: number) => string): string {
    if (typeof value === "number") return spell(value);
    if (!isContainer(value)) return this.literal(value);
    const inner = indent === undefined ? undefined : indent + this.step;
    const isArray = Array.isArray(value);
    const items = Object.entries(value).map(([key, item]) =>
      (isArray ? "" : this.literal(key) + this.colon) + this.format(item, inner, spell)
    );
    const [open, close] = isArray ? "[]" : "{}";
    if (items.length === 0) return open + close;
    if (indent === undefined) {
      const padding = isArray ? "" : this.#padding;
      return open + padding + items.join(`,${this.afterComma}`) + padding + close;
    }
    return open + items.map((item) => this.newline + inner + item).join(",") + this.newline + indent + close;
  }

  /** Writes a string, or another value that holds no others. */
  literal(value: unknown): string {
    const json = JSON.stringify(value);
    if (!this.#hasInvalidBytes) return json;
    // `readJson` carries a byte that is not UTF-8 as a lone surrogate. Left unescaped, it is written as that byte again.
    return json.replace(
      /\\(?:u(dc[89a-f][\da-f])|.)/g,
      (all, code) => code ? String.fromCharCode(parseInt(code, 16)) : all,
    );
  }
}
