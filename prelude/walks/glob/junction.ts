// Joins globs into a tree of their segments, so that a walk can tell at each folder what may still match.

import { join } from "../../../disk/mod.ts";
import { tried } from "../../../host/mod.ts";
import { isStep } from "../walker.ts";
import type { Glob, Piece, Segment } from "./syntax.ts";

// Matches a name against a segment of a glob. It never backtracks: it follows the set of all the positions that the
// pieces so far can reach, held as the bits of a number, so no glob can make it take exponential time.

type Group = Extract<Piece, { kind: "group" }>;

/** Makes the test for a name. With `dot`, wildcards match the dot that starts a hidden name. */
function matcherOf(pieces: readonly Piece[], dot: boolean): (name: string) => boolean {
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

/** A place between two segments, which any number of globs share. */
export class Junction {
  /** Where each name that is spelled out leads. */
  readonly names: Map<string, Junction> = new Map();
  /** Where the wildcards lead. */
  readonly wildcards: { matches(name: string): boolean; next: Junction }[] = [];
  /** The place after a `**` that follows here. Since that may stand for no folder, a walk is at both. */
  deep?: Junction;
  /** What a glob that ends here wants. */
  ends?: "anything" | "folders";
  /** Whether a `..` lies ahead. */
  climbs = false;
  #bySource?: Map<string, Junction>;

  /** Adds a glob that starts here. With `dot`, its wildcards match hidden names. */
  add({ segments, foldersOnly }: Glob, dot: boolean): void {
    const lastClimb = segments.findLastIndex(({ name }) => name === "..");
    const last = segments.reduce<Junction>((junction, segment, i) => {
      junction.climbs ||= i <= lastClimb;
      return segment.source === "**" && segments[i - 1]?.source === "**" ? junction : junction.#after(segment, dot);
    }, this);
    last.ends = foldersOnly ? last.ends ?? "folders" : "anything";
  }

  #after({ source, pieces, name }: Segment, dot: boolean): Junction {
    const known = name === undefined ? this.#bySource ??= new Map() : this.names;
    let next = known.get(name ?? source);
    if (next) return next;
    known.set(name ?? source, next = new Junction());
    if (source === "**") this.deep = next;
    if (name === undefined) (source === "**" ? next : this).wildcards.push({ matches: matcherOf(pieces, dot), next });
    return next;
  }
}

/** The places at which a walk stands when it has come to these. */
export function arrivedAt(junctions: readonly Junction[]): Junction[] {
  return [...new Set(junctions.flatMap((junction) => junction.deep ? [junction, junction.deep] : junction))];
}

/** The places within a folder of some name. `byName` leaves out those that only a wildcard leads to. */
export function inside(junctions: readonly Junction[], name: string, byName: boolean): Junction[] {
  const reached: Junction[] = [];
  for (const { names, wildcards } of junctions) {
    if (names.has(name)) reached.push(names.get(name)!);
    if (!byName) { for (const { matches, next } of wildcards) if (matches(name)) reached.push(next); }
  }
  return arrivedAt(reached);
}

/** Makes the test for whether a glob ends with an entry of the folder `dir`. */
export function endingsOf(junctions: readonly Junction[]): (entry: Deno.DirEntry, dir: string) => boolean {
  const named = junctions.filter(({ names }) => names.size > 0);
  const wild = junctions.flatMap(({ wildcards }) => wildcards.filter(({ next }) => next.ends));
  return (entry, dir) => {
    const { name } = entry;
    for (let i = 0; i < named.length; i++) if (takes(named[i].names.get(name), entry, dir)) return true;
    for (let i = 0; i < wild.length; i++) {
      if (wild[i].matches(name) && !isStep(name) && takes(wild[i].next, entry, dir)) return true;
    }
    return false;
  };
}

function takes(junction: Junction | undefined, entry: Deno.DirEntry, dir: string): boolean {
  if (junction?.ends !== "folders") return junction?.ends === "anything";
  let { isDirectory } = entry;
  // A link that cannot be followed is not known to lead to a folder, and is no reason to end the walk.
  if (entry.isSymlink) tried(() => isDirectory = Deno.statSync(join(dir, entry.name)).isDirectory);
  return isDirectory;
}
