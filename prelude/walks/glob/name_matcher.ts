// Matches a name against a segment of a glob. It never backtracks: it follows the set of all the positions that the
// pieces so far can reach, held as the bits of a number, so no glob can make it take exponential time.

import type { Piece } from "./syntax.ts";

type Group = Extract<Piece, { kind: "group" }>;

/** Makes the test for a name. With `dot`, wildcards match the dot that starts a hidden name. */
export function nameMatcher(pieces: readonly Piece[], dot: boolean): (name: string) => boolean {
  const [head, tail] = [pieces[0], pieces.at(-1)!].map((piece) => piece.kind === "text" ? piece.text : "");
  const wildcards = pieces.filter(({ kind }) => kind !== "text");
  const isOneStar = wildcards.length === 1 && wildcards[0].kind === "star";
  const hiddenToo = dot || spellsDot(pieces);
  return (name) =>
    name.endsWith(tail) && name.startsWith(head) && (hiddenToo || name[0] !== ".") &&
    (isOneStar ? name.length >= head.length + tail.length : new Attempt(name, dot).matches(pieces));
}

/** Whether pieces start with a plain dot: in a group, or after groups that are optional. */
function spellsDot([first, ...rest]: readonly Piece[]): boolean {
  if (first?.kind !== "group") return first?.kind === "text" && first.text[0] === ".";
  return first.choices.some(spellsDot) || ("?*".includes(first.operator) && spellsDot(rest));
}

class Attempt {
  readonly #name: string;
  /** The positions from which a wildcard may start. */
  readonly #open: bigint;
  /** The positions that are not in the middle of a character. */
  #whole: bigint;
  /** For each piece, where it fits; and for each group, where one of its choices can end from each position. */
  readonly #fits = new Map<Piece, bigint>();
  readonly #ends = new Map<Group, bigint[]>();

  constructor(name: string, dot: boolean) {
    this.#name = name;
    this.#whole = (2n << BigInt(name.length)) - 1n;
    for (const { index } of name.matchAll(/[\udc00-\udfff]/g)) this.#whole ^= 1n << BigInt(index);
    this.#open = dot || name[0] !== "." ? this.#whole : this.#whole ^ 1n;
  }

  matches(pieces: readonly Piece[]): boolean {
    return this.#after(pieces, 1n) >> BigInt(this.#name.length) === 1n;
  }

  #after(pieces: readonly Piece[], from: bigint): bigint {
    for (let i = 0; i < pieces.length && from !== 0n; i++) from = this.#afterPiece(pieces[i], from);
    return from;
  }

  #afterPiece(piece: Piece, from: bigint): bigint {
    if (piece.kind === "text") return (from & this.#startsOf(piece)) << BigInt(piece.text.length);
    if (piece.kind === "star") return this.#onwards(from & this.#open);
    if (piece.kind === "group") return this.#afterGroup(piece, from);
    const reached = (from & this.#open & this.#startsOf(piece)) << 1n;
    return reached & this.#whole | (reached & ~this.#whole) << 1n;
  }

  /** Every position from the first of these on. */
  #onwards(from: bigint): bigint {
    return -(from & -from) & this.#whole;
  }

  #startsOf(piece: Extract<Piece, { kind: "text" | "one" }>): bigint {
    let starts = this.#fits.get(piece);
    if (starts !== undefined) return starts;
    starts = 0n;
    const name = this.#name;
    for (let at = 0; at < name.length; at++) {
      const fits = piece.kind === "text"
        ? name.startsWith(piece.text, at)
        : piece.members?.test(String.fromCodePoint(name.codePointAt(at)!)) ?? true;
      if (fits) starts |= 1n << BigInt(at);
    }
    this.#fits.set(piece, starts);
    return starts;
  }

  #afterGroup(group: Group, from: bigint): bigint {
    const { operator } = group;
    let reached = operator === "?" || operator === "*" ? from : 0n;
    if (operator === "?" || operator === "@") return reached | this.#afterChoices(group, from);
    // The groups that repeat or negate go position by position, and remember each, however deeply they are nested.
    const known = this.#ends.get(group) ?? [];
    this.#ends.set(group, known);
    if (operator === "!") from &= this.#open;
    for (let at = 0, bit = 1n; bit <= from; at++, bit <<= 1n) {
      if ((from & bit) === 0n) continue;
      const ends = known[at] ??= this.#afterChoices(group, bit);
      reached |= operator === "!" ? this.#onwards(bit) & ~ends : ends;
      if (operator !== "!") from |= ends;
    }
    return reached;
  }

  #afterChoices({ choices }: Group, from: bigint): bigint {
    return choices.reduce((reached, choice) => reached | this.#after(choice, from), 0n);
  }
}
