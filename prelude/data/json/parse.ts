// Parses JSON that may have comments and trailing commas, and notes where each value stands.

import { type JSONVisitor, printParseErrorCode, visit } from "jsonc-parser";
import { JSON_TOO_DEEP, MAX_JSON_DEPTH } from "./limit.ts";

/** A value, and its place in the text. */
export interface JsonNode {
  value: unknown;
  start: number;
  end: number;
  /** The elements of an array, or the members of an object with those of a repeated key. */
  children: readonly JsonNode[];
  /** The key, if this is a member of an object. */
  key: { name: string; start: number; end: number } | undefined;
}

const NO_CHILDREN: readonly JsonNode[] = [];

/** Gives `undefined` for a text that holds no value. Throws a `SyntaxError` that says what is wrong, and where. */
export function parseJsonTree(text: string): JsonNode | undefined {
  const open: JsonNode[] = [];
  const siblings: JsonNode[][] = [[]];
  let key: JsonNode["key"];
  const add = (value: unknown, start: number, length: number): JsonNode => {
    const node = { value, start, end: start + length, children: NO_CHILDREN, key };
    key = undefined;
    siblings.at(-1)!.push(node);
    return node;
  };
  const begin = (start: number): void => {
    if (open.length === MAX_JSON_DEPTH) throw new SyntaxError(`${JSON_TOO_DEEP}, passed at ${positionIn(text, start)}`);
    open.push(add(undefined, start, 0));
    siblings.push([]);
  };
  const end = (valueOf: (children: JsonNode[]) => unknown) => (offset: number): void => {
    const children = siblings.pop()!;
    Object.assign(open.pop()!, { children, value: valueOf(children), end: offset + 1 });
  };
  const visitor: JSONVisitor = {
    onLiteralValue: add,
    onArrayBegin: begin,
    onArrayEnd: end((elements) => elements.map(({ value }) => value)),
    onObjectBegin: begin,
    onObjectProperty: (name, start, length) => void (key = { name, start, end: start + length }),
    // Unlike an assignment, this takes "__proto__" for a key like any other.
    onObjectEnd: end((members) => Object.fromEntries(members.map(({ key, value }) => [key!.name, value]))),
    onError(code, offset): void {
      throw new SyntaxError(faultAt(text, printParseErrorCode(code) === "UnexpectedEndOfComment" ? Infinity : offset));
    },
  };
  visit(text, visitor, { allowTrailingComma: true, allowEmptyContent: true });
  return siblings[0][0];
}

/** Describes a fault. It quotes one character at most, since such files often hold passwords. */
function faultAt(text: string, index: number): string {
  if (index >= text.length) return `it ends too early, at ${positionIn(text, text.trimEnd().length)}`;
  const char = String.fromCodePoint(text.codePointAt(index)!);
  const what = char === '"'
    ? "a string that is faulty, or lacks a comma or colon before it,"
    : `unexpected ${shown(char)}`;
  return `${what} at ${positionIn(text, index)}`;
}

function shown(char: string): string {
  return /[\p{C}\p{Z}]/u.test(char)
    ? `U+${char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`
    : `"${char}"`;
}

/** Names the line and column of an index in a text, both counted from 1, as an editor shows them. */
export function positionIn(text: string, index: number): string {
  let line = 1;
  let column = 1;
  for (let at = 0; at < index; at += text.codePointAt(at)! > 0xffff ? 2 : 1) {
    const endsLine = text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n");
    line += Number(endsLine);
    column = endsLine ? 1 : column + 1;
  }
  return `line ${line}, column ${column}`;
}
