// Two loops that look at 16 bytes at a time. JavaScript has no such instructions, so they are written in WebAssembly's
// text format, and assembled on first use.

/** The most bytes that can be scanned at once. */
export const SCAN_BYTES = 1 << 16;

/** The loops, and the memory that they read. Each may read up to 16 bytes, plus its offsets, beyond `to`. */
export interface Scanner {
  readonly bytes: Uint8Array;
  /** The first place with `a`, `b` at `toB` further on and `c` at `toC`, or with a byte that is not ASCII. */
  find(from: number, to: number, a: number, b: number, c: number, toB: number, toC: number): number;
  /** The number of line feeds. */
  count(from: number, to: number): number;
}

const ADVANCE = `
  local.get $from  i32.const 16  i32.add  local.tee $from
  local.get $to  i32.lt_u  br_if 0`;

const FUNCTIONS = {
  find: {
    parameters: ["$from", "$to", "$a", "$b", "$c", "$toB", "$toC"],
    body: `
      loop
        local.get $from                           v128.load  local.get $a  i8x16.splat  i8x16.eq
        local.get $from  local.get $toB  i32.add  v128.load  local.get $b  i8x16.splat  i8x16.eq  v128.and
        local.get $from  local.get $toC  i32.add  v128.load  local.get $c  i8x16.splat  i8x16.eq  v128.and
        local.get $from                           v128.load  v128.or
        i8x16.bitmask  local.tee $result
        if
          local.get $from  local.get $result  i32.ctz  i32.add  return
        end
        ${ADVANCE}
      end
      local.get $to`,
  },
  count: {
    parameters: ["$from", "$to"],
    body: `
      loop
        local.get $from  v128.load  i32.const 10  i8x16.splat  i8x16.eq  i8x16.bitmask  i32.popcnt
        local.get $result  i32.add  local.set $result
        ${ADVANCE}
      end
      local.get $result`,
  },
};

const [I32, NO_RESULT] = [0x7f, 0x40];

// deno-fmt-ignore
const OPCODES: Record<string, number[]> = {
  "loop": [0x03, NO_RESULT], "if": [0x04, NO_RESULT], "end": [0x0b], "br_if": [0x0d], "return": [0x0f],
  "local.get": [0x20], "local.set": [0x21], "local.tee": [0x22],
  "i32.const": [0x41], "i32.lt_u": [0x49], "i32.ctz": [0x68], "i32.popcnt": [0x69], "i32.add": [0x6a],
  "v128.load": [0xfd, 0x00, 0, 0], "v128.and": [0xfd, 0x4e], "v128.or": [0xfd, 0x50],
  "i8x16.splat": [0xfd, 0x0f], "i8x16.eq": [0xfd, 0x23], "i8x16.bitmask": [0xfd, 0x64],
};

function assemble(): Uint8Array<ArrayBuffer> {
  const sized = (bytes: number[]): number[] => [bytes.length & 0x7f | 0x80, bytes.length >> 7, ...bytes];
  const list = (items: number[][]): number[] => [items.length, ...items.flat()];
  const name = (text: string): number[] => sized([...text].map((char) => char.charCodeAt(0)));
  const functions = Object.entries(FUNCTIONS);
  const code = functions.map(([, { parameters, body }]) => {
    const locals = [...parameters, "$result"];
    const encode = (word: string): number[] => OPCODES[word] ?? [word[0] === "$" ? locals.indexOf(word) : Number(word)];
    return sized([...list([[1, I32]]), ...`${body} end`.trim().split(/\s+/).flatMap(encode)]);
  });
  const sections = {
    1: functions.map(([, { parameters }]) => [0x60, ...list(parameters.map(() => [I32])), ...list([[I32]])]),
    3: functions.map((_, index) => [index]),
    5: [[0, SCAN_BYTES / 0x10000 + 1]],
    7: [...functions.map(([text], index) => [...name(text), 0, index]), [...name("memory"), 2, 0]],
    10: code,
  };
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return Uint8Array.from([
    ...header,
    ...Object.entries(sections).flatMap(([id, items]) => [+id, ...sized(list(items))]),
  ]);
}

let shared: Scanner | null | undefined;

/** Gives the one scanner, or `null` where WebAssembly is turned off or cannot get its memory. */
export function scanner(): Scanner | null {
  if (shared !== undefined) return shared;
  try {
    const { memory, find, count } = new WebAssembly.Instance(new WebAssembly.Module(assemble())).exports;
    return shared = { find, count, bytes: new Uint8Array((memory as WebAssembly.Memory).buffer) } as Scanner;
  } catch {
    return shared = null;
  }
}
