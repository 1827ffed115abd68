// What stands between the items of an array or an object: white space, commas and comments.

import { mostCommon } from "./pairing.ts";
import type { JsonNode } from "./parse.ts";
import { JSON_COMMENT, type JsonStyle } from "./style.ts";

/** The text before an item that stays where it is when the item moves or goes. */
interface Slot {
  /** Comments that a blank line sets apart from the item, with the space before them. */
  remarks: string;
  space: string;
}

/** The text around an item that moves or goes with it. */
interface Attached {
  above: string;
  beforeComma: string;
  /** The rest of its line. */
  beside: string;
}

/** The text around an item of the new array or object. */
export interface ItemFrame {
  before: string;
  after: string;
  /** The indentation of the item's line. */
  indent: string;
  startsLine: boolean;
}

/** For each new item, the index of the old one that it continues, if any. */
type Origins = readonly (number | undefined)[];

const NOTHING_ATTACHED: Attached = { above: "", beforeComma: "", beside: "" };

/** Overwrites comments, so that a comma or a line break within one is not found. */
function withoutComments(gap: string): string {
  return gap.replace(JSON_COMMENT, (comment) => "#".repeat(comment.length));
}

function lineBreaksIn(space: string): number {
  return space.match(/\r\n?|\n/g)?.length ?? 0;
}

/** Splits the text before an item, from the end of the previous item's line on. */
function splitLead(lead: string): Slot & { above: string } {
  const spaces = [...withoutComments(lead).matchAll(/\s+/g)];
  const last = spaces.findLast(({ 0: space, index }) => index === 0 || lineBreaksIn(space) > 1);
  const [start, space] = [last?.index ?? 0, last?.[0] ?? ""];
  return { remarks: lead.slice(0, start), space, above: lead.slice(start + space.length) };
}

/** Joins the slot of a removed item to the next. A blank line before either stays, since it may part two groups. */
function mergeSlots(first: Slot, second: Slot): Slot {
  const wider = (space: string): string => lineBreaksIn(first.space) > lineBreaksIn(space) ? first.space : space;
  if (second.remarks === "") return { remarks: first.remarks, space: wider(second.space) };
  return { remarks: first.remarks + second.remarks.replace(/^\s*/, wider), space: second.space };
}

/** The layout of an array or an object that is not empty. */
export class ContainerLayout {
  readonly #slots: Slot[] = [];
  readonly #attached: Attached[] = [];
  /** The opening bracket, and the rest of its line if no item stands there. */
  #opening = "";
  /** All that follows the last item's line, with the closing bracket. */
  #closing = "";
  #hasTrailingComma = false;
  readonly #style: JsonStyle;
  readonly #indent: string;

  /** `indent` is that of the line on which the node starts. */
  constructor(text: string, { start, end, children }: JsonNode, style: JsonStyle, indent: string) {
    this.#style = style;
    this.#indent = indent;
    let above = "";
    for (let at = 0; at <= children.length; at++) {
      const [previous, next] = [children[at - 1], children[at]];
      const gap = text.slice(previous?.end ?? start + 1, next ? (next.key ?? next).start : end - 1);
      const bare = withoutComments(gap);
      const comma = bare.indexOf(",");
      const lineEnd = bare.slice(comma + 1).search(/[\r\n]/);
      const cut = lineEnd >= 0 ? comma + 1 + lineEnd : next ? comma + 1 : gap.trimEnd().length;
      const beside = gap.slice(comma + 1, cut);
      if (previous) this.#attached.push({ above, beforeComma: gap.slice(0, Math.max(comma, 0)), beside });
      else this.#opening = text[start] + beside;
      if (next) {
        const lead = splitLead(gap.slice(cut));
        this.#slots.push(lead);
        above = lead.above;
      } else {
        this.#closing = gap.slice(cut) + text[end - 1];
        this.#hasTrailingComma = comma >= 0;
      }
    }
  }

  /** Gives all the text of the new array or object but that of its items. */
  arrange(origins: Origins): { opening: string; frames: ItemFrame[]; closing: string } {
    const { slots, leftOver } = this.#slotsFor(origins);
    const opening = this.#opening;
    let [indent, restOfLine] = [this.#indent, opening];
    // Whatever follows a line comment must start a new line.
    const separated = (text: string): string =>
      restOfLine.includes("//") && !/^[\r\n]/.test(text) ? this.#style.newline + indent + text.trimStart() : text;
    const frames = origins.map((from, at): ItemFrame => {
      const { above, beforeComma, beside } = from === undefined ? NOTHING_ATTACHED : this.#attached[from];
      const space = separated(slots[at].remarks + slots[at].space);
      const lineStart = Math.max(space.lastIndexOf("\n"), space.lastIndexOf("\r")) + 1;
      if (lineStart > 0) indent = space.slice(lineStart);
      const hasComma = at < origins.length - 1 || this.#hasTrailingComma;
      const ending = hasComma ? `${beforeComma},` : beforeComma.trim() && beforeComma;
      restOfLine = beside;
      return { before: space + above, after: ending + beside, indent, startsLine: lineStart > 0 };
    });
    [indent, restOfLine] = [this.#indent, leftOver || restOfLine];
    const closing = leftOver + separated(this.#closing);
    const isEmpty = frames.length === 0 && !(opening + closing).includes("/");
    return isEmpty ? { opening: opening.trim(), frames, closing: closing.trim() } : { opening, frames, closing };
  }

  /** Hands out the old slots in their order. `leftOver` holds the remarks that no item follows any more. */
  #slotsFor(origins: Origins): { slots: Slot[]; leftOver: string } {
    const old = this.#slots;
    // Rows of several items keep their shape.
    const sharesLines = old.some(({ space }, at) => at > 0 && lineBreaksIn(space) === 0);
    if (sharesLines && origins.length === old.length) return { slots: old, leftOver: "" };
    const kept = new Set(origins);
    const usual = { remarks: "", space: this.#usualSpace() };
    let next = 0;
    const slots = origins.map((from, at): Slot => {
      if (from === undefined) return at === 0 ? old[0] : usual;
      const first = next;
      while (!kept.has(next++));
      const passed = old.slice(at > 0 ? Math.max(first, 1) : first, next);
      if (passed.length === 0) return usual;
      const slot = passed.reduce(mergeSlots);
      return at === 0 && slot.remarks === "" ? old[0] : slot;
    });
    const unused = old.slice(Math.max(next, Math.min(origins.length, 1)));
    return { slots, leftOver: unused.map((slot) => slot.remarks).join("") };
  }

  /** The space before a new item. */
  #usualSpace(): string {
    const [first, ...others] = this.#slots.map(({ space }) => space);
    // One blank line may part two groups. Only several show that every item is to have one.
    const usual = mostCommon(others.sort((a, b) => a.length - b.length)) ?? first;
    if (others.length > 1) return usual;
    if (lineBreaksIn(usual) > 0) return this.#style.newline + usual.split(/[\r\n]/).at(-1);
    return others[0] ?? this.#style.afterComma;
  }
}
