import type { Literals } from "../../pattern/literals.ts";
import { escapeText } from "../../pattern/tree.ts";
import { occurrences } from "./decoder.ts";

const CR = 13;
const ANY_ENDING = /\r\n?|\n/g;
/** After more hits in a row than this, `skipTo` lets some lines pass without searching. */
const MOST_HITS_IN_A_ROW = 8;
const LINES_WITHOUT_SEARCH = 32;

const searches = new WeakMap<Literals, RegExp>();

/** An index within the first occurrence of any of the texts, or -1. */
function indexOfAny(literals: Literals, text: string, from: number): number {
  const { texts, caseless } = literals;
  if (texts.length === 1 && !caseless) return text.indexOf(texts[0], from);
  let search = searches.get(literals);
  if (!search) searches.set(literals, search = new RegExp(texts.map(escapeText).join("|"), caseless ? "giu" : "gu"));
  search.lastIndex = from;
  return search.test(text) ? search.lastIndex - 1 : -1;
}

/**
 * Cuts pieces of text into lines. LF and CRLF end a line. CR alone does too in a text that has no LF, which is known at
 * its end, or assumed once the first line has outgrown the limit.
 */
export class Splitter {
  /** What ended the latest line: the empty string for an unterminated one. */
  ending = "";
  /** How many lines have been given or skipped. */
  count = 0;
  readonly #limit: number;
  readonly #tooLong: () => Error;
  #text = "";
  #at = 0;
  /** The start of the present line, from earlier pieces. V8 joins strings lazily, so a long line takes linear time. */
  #start = "";
  #mode: "undecided" | "lf" | "cr" = "undecided";
  #ended = false;
  #hitsInARow = 0;
  #callsWithoutSearch = 0;

  constructor(limit: number, tooLong: () => Error) {
    this.#limit = limit;
    this.#tooLong = tooLong;
  }

  /** Makes a splitter of a whole text, whose lines may have any length. */
  static over(text: string): Splitter {
    const splitter = new Splitter(Infinity, () => new RangeError("A line is too long"));
    splitter.#text = text;
    splitter.#ended = true;
    if (text.includes("\n")) splitter.#mode = "lf";
    return splitter;
  }

  /** The number of the line that is being read. */
  get lineNumber(): number {
    return 1 + (this.#mode === "undecided" ? occurrences(this.#start, "\r") : this.count);
  }

  /** Whether it is settled that CR alone ends no line. */
  get endsLinesAtLf(): boolean {
    return this.#mode === "lf";
  }

  /** Takes the next piece, once `next` has given `undefined`. */
  push(text: string): void {
    this.#text = this.#text.slice(this.#at) + text;
    this.#at = 0;
  }

  /** Learns that no more text will come. */
  end(): void {
    this.#ended = true;
  }

  /** Gives the next line, or `undefined` if that takes more text or there is none. */
  next(): string | undefined {
    if (this.#mode === "cr") return this.#nextByCr();
    const text = this.#text;
    const at = this.#at;
    const end = text.indexOf("\n", at);
    if (end < 0 || at === 0 || end - at > this.#limit) return this.#nextAcrossPieces(end);
    this.#at = end + 1;
    this.count++;
    const crlf = end > at && text.charCodeAt(end - 1) === CR;
    this.ending = crlf ? "\r\n" : "\n";
    return text.slice(at, crlf ? end - 1 : end);
  }

  /** Drops the whole lines of this piece that come before the next one with any of the texts. */
  skipTo(literals: Literals): void {
    if (this.#mode !== "lf" || this.#start !== "" || this.#callsWithoutSearch-- > 0) return;
    const hit = indexOfAny(literals, this.#text, this.#at);
    const next = this.#text.lastIndexOf("\n", hit < 0 ? Infinity : hit) + 1;
    // Where line after line has a hit, looking for it only doubles the work.
    this.#hitsInARow = next <= this.#at && hit >= 0 ? this.#hitsInARow + 1 : 0;
    this.#callsWithoutSearch = this.#hitsInARow > MOST_HITS_IN_A_ROW ? LINES_WITHOUT_SEARCH : 0;
    if (next <= this.#at) return;
    this.count += occurrences(this.#text, "\n", this.#at, next);
    this.#at = next;
  }

  /** Hands back the text that has not been given out. */
  takeBack(): string {
    const rest = this.#start + this.#text.slice(this.#at);
    [this.#start, this.#text, this.#at] = ["", "", 0];
    return rest;
  }

  #nextAcrossPieces(end: number): string | undefined {
    const line = this.#start + this.#text.slice(this.#at, end < 0 ? undefined : end);
    // The extra character may be the CR of a CRLF. Checking that would make V8 copy the whole line at each piece.
    const overlong = line.length > this.#limit + 1;
    if (this.#mode === "undecided" && (overlong || (end < 0 && this.#ended)) && line.includes("\r")) {
      this.#text = this.takeBack();
      this.#mode = "cr";
      return this.#nextByCr();
    }
    if (overlong) throw this.#tooLong();
    if (end < 0 && !this.#ended) {
      [this.#start, this.#text, this.#at] = [line, "", 0];
      return undefined;
    }
    if (end < 0) return line === "" ? undefined : this.#give(line, "", this.#text.length);
    this.#mode = "lf";
    return line.endsWith("\r") ? this.#give(line.slice(0, -1), "\r\n", end + 1) : this.#give(line, "\n", end + 1);
  }

  #nextByCr(): string | undefined {
    const text = this.#text;
    ANY_ENDING.lastIndex = this.#at;
    const match = ANY_ENDING.exec(text);
    const end = match?.index ?? text.length;
    const line = this.#start + text.slice(this.#at, end);
    // A CR at the end of a piece may be half of a CRLF.
    const undecided = !match || (match[0] === "\r" && end === text.length - 1);
    if (undecided && !this.#ended) {
      if (line.length > this.#limit) throw this.#tooLong();
      [this.#start, this.#at] = [line, end];
      return undefined;
    }
    return match || line !== "" ? this.#give(line, match?.[0] ?? "", end + (match?.[0].length ?? 0)) : undefined;
  }

  #give(line: string, ending: string, next: number): string {
    if (line.length > this.#limit) throw this.#tooLong();
    [this.#start, this.#at, this.ending] = ["", next, ending];
    this.count++;
    return line;
  }
}
