// Assembles as much of WebAssembly's folded text format as the scanner needs.
//
// It has three short cuts. A bare number is an `i32.const`, and a bare name a `local.get`. Locals need no declaration:
// a name with `$` is an `i32`, and one with `%` a `v128`. And `(if condition ...)` has no `then`.

/** A function that takes and gives `i32`s. */
export interface Routine {
  parameters: readonly string[];
  body: string;
}

type Expression = string | Expression[];

const [I32, V128, NO_RESULT, END] = [0x7f, 0x7b, 0x40, 0x0b];
const PAGE_BYTES = 1 << 16;

/** A number that is not negative, in LEB128. */
function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [value & 0x7f | 0x80, ...unsigned(value >>> 7)];
}

/** A 32-bit number in signed LEB128, whose last byte carries the sign in its seventh bit. */
function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [value & 0x7f | 0x80, ...signed(value >> 7)];
}

const simd = (code: number): number[] => [0xfd, ...unsigned(code)];

// deno-fmt-ignore
const OPCODES: Record<string, number[]> = {
  "br": [0x0c], "br_if": [0x0d], "return": [0x0f], "select": [0x1b], "local.set": [0x21], "local.tee": [0x22],
  "i32.load": [0x28], "i32.store": [0x36], "i32.eqz": [0x45], "i32.lt_u": [0x49], "i32.ge_u": [0x4f],
  "i32.clz": [0x67], "i32.ctz": [0x68], "i32.popcnt": [0x69], "i32.add": [0x6a], "i32.sub": [0x6b],
  "i32.and": [0x71], "i32.or": [0x72], "i32.xor": [0x73], "i32.shl": [0x74],
  "v128.load": simd(0x00), "v128.load8_splat": simd(0x07), "v128.store": simd(0x0b),
  "v128.and": simd(0x4e), "v128.or": simd(0x50), "v128.xor": simd(0x51),
  "i8x16.splat": simd(0x0f), "i8x16.eq": simd(0x23), "i8x16.lt_s": simd(0x25), "i8x16.bitmask": simd(0x64),
  "i8x16.add": simd(0x6e), "i8x16.sub_sat_u": simd(0x73), "i8x16.max_u": simd(0x79),
  "i16x8.extadd_pairwise_i8x16_s": simd(0x7c), "i32x4.extadd_pairwise_i16x8_s": simd(0x7e), "i32x4.sub": simd(0xb1),
};

function parse(text: string): Expression[] {
  const open: Expression[][] = [[]];
  for (const token of text.replace(/;;.*/g, "").match(/[()]|[^\s()]+/g) ?? []) {
    if (token === "(") open.push([]);
    else {
      const finished = token === ")" ? open.pop()! : token;
      open[open.length - 1].push(finished);
    }
  }
  return open[0];
}

function compile({ parameters, body }: Routine): number[] {
  const locals = [...parameters];
  const labels: Expression[] = [];
  const code: number[] = [];
  const local = (name: string): number[] =>
    unsigned(locals.includes(name) ? locals.indexOf(name) : locals.push(name) - 1);

  function emitBlock(opcode: number, label: Expression, inner: Expression[]): void {
    code.push(opcode, NO_RESULT);
    labels.unshift(label);
    inner.forEach(emit);
    labels.shift();
    code.push(END);
  }

  /** Takes from the operands what is written before them but encoded after the opcode. */
  function immediates(name: string, operands: Expression[]): number[] {
    if (name.startsWith("local.")) return local(operands.shift() as string);
    if (name.startsWith("br")) return unsigned(labels.indexOf(operands.shift()!));
    if (!name.includes(".load") && !name.includes(".store")) return [];
    const hasOffset = typeof operands[0] === "string" && operands[0].startsWith("offset=");
    return [0, ...unsigned(hasOffset ? Number(operands.shift()!.slice("offset=".length)) : 0)];
  }

  function emit(expression: Expression): void {
    if (typeof expression === "string") {
      const isName = expression[0] === "$" || expression[0] === "%";
      return void (isName ? code.push(0x20, ...local(expression)) : code.push(0x41, ...signed(Number(expression) | 0)));
    }
    const name = expression.shift() as string;
    if (name === "loop") return emitBlock(0x03, expression.shift()!, expression);
    if (name === "if") {
      emit(expression.shift()!);
      return emitBlock(0x04, "", expression);
    }
    const after = immediates(name, expression);
    expression.forEach(emit);
    code.push(...OPCODES[name], ...after);
  }

  parse(body).forEach(emit);
  return sized(
    list(locals.slice(parameters.length).map((name) => [1, name[0] === "%" ? V128 : I32])).concat(code, END),
  );
}

function sized(bytes: number[]): number[] {
  return unsigned(bytes.length).concat(bytes);
}

function list(items: number[][]): number[] {
  return unsigned(items.length).concat(...items);
}

/** Makes a module that exports the routines, and a `memory` of at least `memoryBytes`. */
export function assemble(routines: Record<string, Routine>, memoryBytes: number): Uint8Array<ArrayBuffer> {
  const name = (text: string): number[] => sized(Array.from(text, (char) => char.charCodeAt(0)));
  const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));
  const [names, bodies] = [Object.keys(routines), Object.values(routines)];
  return Uint8Array.from([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
    section(1, bodies.map(({ parameters }) => [0x60, ...list(parameters.map(() => [I32])), ...list([[I32]])])),
    section(3, names.map((_, index) => unsigned(index))),
    section(5, [[0, ...unsigned(Math.ceil(memoryBytes / PAGE_BYTES))]]),
    section(7, [...names.map((text, index) => [...name(text), 0, ...unsigned(index)]), [...name("memory"), 2, 0]]),
    section(10, bodies.map(compile)),
  ));
}
