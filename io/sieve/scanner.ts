// Runs the WebAssembly routines over a block of lines.

import { encodeUtf8 } from "../../host/mod.ts";
import type { Literals } from "../../pattern/literals.ts";
import { SIFT_BYTES } from "../text/decoder.ts";
import { assemble, type Routine } from "./assembler.ts";
import { findFaults, gather, PROBE_BYTES, type SearchKind, SURVEY } from "./routines.ts";

const LONGEST_PROBE = 64;
/** How far a loop may read or write beyond its lines. */
const MARGIN = 256;

// The places in a module's memory.
const [RESULTS, PROBES, INPUT] = [0, 32, 1024];
const OUTPUT = INPUT + SIFT_BYTES + MARGIN;
const INDEXES = OUTPUT + SIFT_BYTES + MARGIN;
const MEMORY_BYTES = INDEXES + 4 * SIFT_BYTES;

/** An instance of the WebAssembly module, and its memory. */
interface Instance {
  routines: Record<string, (...places: number[]) => number>;
  bytes: Uint8Array;
  view: DataView;
}

const instances = new Map<string, Instance | undefined>();

/**
 * Gives the instance for a kind of search, which is made once. There is none if WebAssembly is turned off, lacks SIMD or
 * cannot get its memory.
 */
function instanceFor(kind: SearchKind): Instance | undefined {
  const key = JSON.stringify(kind);
  if (instances.has(key)) return instances.get(key);
  const routines: Record<string, Routine> = { survey: SURVEY };
  for (const width of [2, 3, 4] as const) routines[`faults${width}`] = findFaults(width);
  if (kind.probes > 0) routines.gather = gather(kind);
  const code = assemble(routines, MEMORY_BYTES);
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code));
    const { buffer } = exports.memory as WebAssembly.Memory;
    instances.set(key, {
      routines: exports as Instance["routines"],
      bytes: new Uint8Array(buffer),
      view: new DataView(buffer),
    });
  } catch {
    instances.set(key, undefined);
  }
  return instances.get(key);
}

/**
 * Picks three bytes of a text to search for. It avoids the first byte of a multi-byte character, which most letters of
 * an alphabet share.
 */
function probeFor(text: string, caseless: boolean): number[] {
  const bytes = encodeUtf8(text).subarray(0, LONGEST_PROBE);
  const places = [...bytes.keys()].filter((place) => bytes[place] < 0xc0);
  const [a, b, c] = [places[0], places[places.length >> 1], places[places.length - 1]];
  return [...[a, b, c].map((place) => bytes[place] | (caseless ? 0x20 : 0)), b - a, c - a];
}

/** What is left of some lines. */
export interface Gathered {
  /** Valid until the next call on any scanner. */
  bytes: Uint8Array;
  /** How many lines were left out. */
  dropped: number;
  /** If the scanner is numbered: for each line that it looked at and kept, how many it had looked at before. */
  indexes?: number[];
}

/** Picks out the lines of UTF-8 that may hold one of some texts. */
export class Scanner {
  readonly #instance: Instance;
  readonly #kind: SearchKind;
  readonly #probes: Uint8Array;

  private constructor(instance: Instance, kind: SearchKind, texts: readonly string[]) {
    this.#instance = instance;
    this.#kind = kind;
    this.#probes = new Uint8Array(texts.length * PROBE_BYTES);
    texts.flatMap((text) => probeFor(text, kind.caseless)).forEach((field, i) => this.#probes[4 * i] = field);
  }

  /** Gives a scanner, if this runtime can have one. Without texts it keeps no line. */
  static for({ texts, caseless }: Literals, numbered: boolean): Scanner | undefined {
    const kind = { probes: texts.length, caseless, numbered };
    const instance = instanceFor(kind);
    return instance && new Scanner(instance, kind, texts);
  }

  /**
   * Keeps the bytes before `from`, which end in LF, and looks at the whole lines after them. With `check`, it gives
   * nothing unless those are valid.
   */
  gather(lines: Uint8Array, from: number, check: boolean): Gathered | undefined {
    const { routines, bytes, view } = this.#instance;
    const [start, end] = [INPUT + from, INPUT + lines.length];
    bytes.set(lines, INPUT);
    bytes.fill(0, end, end + MARGIN);
    routines.survey(start, end, RESULTS);
    let [count, highest] = [0, 0];
    for (let at = RESULTS; at < RESULTS + 16; at += 4) count += view.getInt32(at, true);
    for (let at = RESULTS + 16; at < RESULTS + 32; at++) highest = Math.max(highest, bytes[at]);
    if (check && highest >= 0x80) {
      const faults = highest < 0xe0 ? routines.faults2 : highest < 0xf0 ? routines.faults3 : routines.faults4;
      if (faults(start, end) !== 0) return undefined;
    }
    if (this.#kind.probes === 0) return { bytes: lines.subarray(0, from), dropped: count };
    bytes.set(this.#probes, PROBES);
    bytes.copyWithin(OUTPUT, INPUT, start);
    const kept = routines.gather(start, end, PROBES, OUTPUT + from, INDEXES, RESULTS);
    return {
      bytes: bytes.subarray(OUTPUT, view.getInt32(RESULTS, true)),
      dropped: count - kept,
      indexes: this.#kind.numbered
        ? Array.from({ length: kept }, (_, i) => view.getInt32(INDEXES + 4 * i, true))
        : undefined,
    };
  }
}
