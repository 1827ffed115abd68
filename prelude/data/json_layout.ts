// Gives JSON the layout of the text that it replaces.

import { detect, LF } from "@std/fs/eol";

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source;
const SPACES = new RegExp(`(${STRING})|\\s+`, "g");
const STRUCTURE = new RegExp(`${STRING}|[[\\]{},\\r\\n]`, "g");

/** Where an array or an object stands in a text, and the keys that lead to it. */
interface Span {
  route: string;
  start: number;
  end: number;
  isOneLine: boolean;
}

/** Lays out JSON that is indented by tabs. */
export function laidOutLike(old: string, json: string): string {
  const ending = detect(old) ?? (old.includes("\r") ? "\r" : LF);
  const body = old.trim();
  const last = body === "" || /[\r\n]/.test(old.slice(old.trimEnd().length)) ? ending : "";
  const showsLayout = /^[[{]\s*[^\s\]}]/.test(body);
  if (showsLayout && !/[\r\n]/.test(body)) return compact(json) + last;
  const indent = showsLayout ? /[\r\n]([ \t]+)\S/.exec(body)?.[1] ?? "" : "  ";
  return withOldLines(body, json).replace(/\n\t*/g, (start) => ending + indent.repeat(start.length - 1)) + last;
}

function compact(json: string): string {
  return json.replace(SPACES, "$1");
}

/** Puts back each array and object that stood on one line and has not changed, so that a diff shows only changes. */
function withOldLines(old: string, json: string): string {
  const lines = new Map<string, string>();
  for (const { route, start, end, isOneLine } of spansIn(old)) {
    if (isOneLine && end - start > 2) lines.set(route, old.slice(start, end));
  }
  if (lines.size === 0) return json;
  let [result, done] = ["", 0];
  for (const { route, start, end } of spansIn(json)) {
    const line = start < done ? undefined : lines.get(route);
    if (line === undefined || compact(line) !== compact(json.slice(start, end))) continue;
    result += json.slice(done, start) + line;
    done = end;
  }
  return result + json.slice(done);
}

/** The arrays and objects of a text, each before those that it holds. */
function spansIn(text: string): Span[] {
  const spans: Span[] = [];
  const open: { span: Span; key: string | number | undefined }[] = [];
  let lastBreak = -1;
  for (const { 0: token, index } of text.matchAll(STRUCTURE)) {
    const inner = open.at(-1);
    if (token === "\n" || token === "\r") lastBreak = index;
    else if (token === "[" || token === "{") {
      const span = { route: inner ? `${inner.span.route}/${inner.key}` : "", start: index, end: 0, isOneLine: false };
      spans.push(span);
      open.push({ span, key: token === "[" ? 0 : undefined });
    } else if (!inner) continue;
    else if (token === ",") inner.key = typeof inner.key === "number" ? inner.key + 1 : undefined;
    else if (token[0] === '"') inner.key ??= token;
    else Object.assign(open.pop()!.span, { end: index + 1, isOneLine: lastBreak < inner.span.start });
  }
  return spans;
}
