// The scanner's loops, which look at 16 bytes at a time. JavaScript has no such instructions, so they are written in
// WebAssembly. Each reads whole lines from `$from` to `$to`, which follow an LF and are followed by zeros.

import type { Routine } from "./assembler.ts";

/** What a module is made for. */
export interface SearchKind {
  /** How many texts are searched for. A probe is three bytes of one text, with the distances between them. */
  probes: number;
  /** Whether each byte is compared without its bit of case, 0x20. */
  caseless: boolean;
  /** Whether the search notes the number of each line that it keeps. */
  numbered: boolean;
}

/** The size of a probe in memory: three bytes to look for, and the distances to the second and third, as `i32`s. */
export const PROBE_BYTES = 20;

const times = (count: number, part: (index: number) => string): string[] =>
  Array.from({ length: count }, (_, i) => part(i));
const joined = (operator: string, parts: string[]): string => parts.reduce((a, b) => `(${operator} ${a} ${b})`);
const add = (name: string, amount: string | number): string => `(local.tee ${name} (i32.add ${name} ${amount}))`;
const advance = (name: string, amount: string | number): string => `(local.set ${name} (i32.add ${name} ${amount}))`;
const lineFeeds = (vector: string): string => `(i8x16.bitmask (i8x16.eq ${vector} %lf))`;
/** One bit for each of 32 bytes, from a test of 16 at an offset. */
const wide = (bits: (offset: number) => string): string => `(i32.or ${bits(0)} (i32.shl ${bits(16)} 16))`;
const SET_LF = "(local.set %lf (i8x16.splat 10))";

/** Stores at `$results` four counts that add up to the number of LFs, and then 16 bytes among which is the highest. */
export const SURVEY: Routine = {
  parameters: ["$from", "$to", "$results"],
  body: `${SET_LF}
    (loop $blocks
      ${times(4, (i) => `(local.set %${i} (v128.load offset=${16 * i} $from))`).join("")}
      (local.set %highest (i8x16.max_u %highest ${joined("i8x16.max_u", times(4, (i) => `%${i}`))}))
      (local.set %counts (i32x4.sub %counts (i32x4.extadd_pairwise_i16x8_s (i16x8.extadd_pairwise_i8x16_s
        ${joined("i8x16.add", times(4, (i) => `(i8x16.eq %${i} %lf)`))}))))
      (br_if $blocks (i32.lt_u ${add("$from", 64)} $to)))
    (v128.store $results %counts)
    (v128.store offset=16 $results %highest)
    0`,
};

/** Gives 0 for valid UTF-8, provided that no byte announces a character of more than `width` bytes. */
export function findFaults(width: 2 | 3 | 4): Routine {
  const constants = new Set<number>();
  const all = (byte: number): string => (constants.add(byte), `%x${byte}`);
  // Each test sets the top bit of the bytes that pass it. `%0` is a byte, `%1` the one before it, and so on.
  const atLeast = (vector: string, byte: number): string => `(i8x16.sub_sat_u ${vector} ${all(byte - 0x80)})`;
  const continuesBelow = (byte: number): string => `(i8x16.lt_s %0 ${all(byte)})`;
  const wrongHalf = (lowLead: number, highLead: number, middle: number): string =>
    `(i8x16.eq %1 (v128.xor ${all(highLead)} (v128.and ${continuesBelow(middle)} ${all(lowLead ^ highLead)})))`;
  const mustContinue = joined("v128.or", times(width - 1, (i) => atLeast(`%${i + 1}`, [0xc0, 0xe0, 0xf0][i])));
  const faults = [
    `(v128.xor ${mustContinue} ${continuesBelow(0xc0)})`,
    // C0 and C1 start only overlong forms.
    `(i8x16.eq (v128.and %0 ${all(0xfe)}) ${all(0xc0)})`,
    // So does E0 before a byte below A0, and ED before any other starts a surrogate.
    ...width < 3 ? [] : [wrongHalf(0xe0, 0xed, 0xa0)],
    // So does F0 before a byte below 90, and F4 before any other lies beyond Unicode, as does any higher lead.
    ...width < 4 ? [] : [wrongHalf(0xf0, 0xf4, 0x90), atLeast("%0", 0xf5)],
  ];
  const step = (offset: number): string => `
    ${times(width, (i) => `(local.set %${i} (v128.load offset=${offset + 3 - i} $from))`).join("")}
    (local.set %faults (v128.or %faults ${joined("v128.or", faults)}))`;
  return {
    parameters: ["$from", "$to"],
    body: `
      ${[...constants].map((byte) => `(local.set %x${byte} (i8x16.splat ${byte}))`).join("")}
      ${advance("$from", -3)} ${advance("$to", -3)}
      (loop $blocks ${step(0)} ${step(16)} (br_if $blocks (i32.lt_u ${add("$from", 32)} $to)))
      (i8x16.bitmask %faults)`,
  };
}

/**
 * Copies to `$out` each line in which one of the `$probes` fits, and gives the number of those lines. It stores the end
 * of the copy at `$results`, and if the search is numbered, each line's index at `$indexes`.
 */
export function gather({ probes, caseless, numbered }: SearchKind): Routine {
  const load = (place: string, offset: number): string => {
    const vector = `(v128.load offset=${offset} ${place})`;
    return caseless ? `(v128.or ${vector} %case)` : vector;
  };
  const fits = (offset: number, i: number): string =>
    joined("v128.and", [
      `(i8x16.eq ${load("$from", offset)} %a${i})`,
      `(i8x16.eq ${load(`(i32.add $from $toB${i})`, offset)} %b${i})`,
      `(i8x16.eq ${load(`(i32.add $from $toC${i})`, offset)} %c${i})`,
    ]);
  const setProbe = (i: number): string =>
    [`%a${i}`, `%b${i}`, `%c${i}`, `$toB${i}`, `$toC${i}`].map((name, field) => {
      const instruction = name[0] === "%" ? "v128.load8_splat" : "i32.load";
      return `(local.set ${name} (${instruction} offset=${i * PROBE_BYTES + 4 * field} $probes))`;
    }).join("");
  const hits = wide((offset) => `(i8x16.bitmask ${joined("v128.or", times(probes, (i) => fits(offset, i)))})`);
  const passed = wide((offset) => lineFeeds(`(v128.load offset=${offset} $from)`));
  const passedBeforeHit = "(i32.and $passed (i32.and (i32.sub $hits 1) (i32.xor $hits -1)))";
  const noteIndex = `${advance("$index", `(i32.popcnt ${passedBeforeHit})`)}
    (i32.store (i32.add $indexes (i32.shl $kept 2)) $index) ${advance("$index", 1)}`;
  return {
    parameters: ["$from", "$to", "$probes", "$out", "$indexes", "$results"],
    body: `${SET_LF} (local.set %case (i8x16.splat 32)) ${times(probes, setProbe).join("")}
      (loop $lines
        (loop $blocks
          (local.set $hits ${hits})
          ${numbered ? `(local.set $passed ${passed})` : ""}
          (if (i32.eqz $hits)
            ${numbered ? advance("$index", "(i32.popcnt $passed)") : ""}
            (br_if $blocks (i32.lt_u ${add("$from", 32)} $to))))
        (if (i32.lt_u ${add("$from", "(i32.ctz $hits)")} $to)
          ${numbered ? noteIndex : ""}
          ${advance("$kept", 1)}
          ;; Back to the start of the line.
          (loop $back (br_if $back (i32.eqz (local.tee $ends ${lineFeeds(`(v128.load ${add("$from", -16)})`)}))))
          ${advance("$from", "(i32.sub 32 (i32.clz $ends))")}
          (loop $copy
            (v128.store $out (local.tee %part (v128.load $from)))
            (local.set $ends ${lineFeeds("%part")})
            (local.set $length (select (i32.add (i32.ctz $ends) 1) 16 $ends))
            ${advance("$from", "$length")} ${advance("$out", "$length")}
            (br_if $copy (i32.eqz $ends)))
          (br_if $lines (i32.lt_u $from $to))))
      (i32.store $results $out)
      $kept`,
  };
}
