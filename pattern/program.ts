// Compiles a tree into a graph of instructions for the backtracking machine.

import { type Callback, type CharSet, RECURSION_LIMIT, remembered, type Tree } from "./tree.ts";

/** What an instruction does. Unless it says otherwise, it then goes on to `next`. */
export enum Op {
  /** Ends a parse, or returns from a `Call`. */
  Done,
  Fail,
  Text,
  Char,
  /** Takes as many characters of a set as it can, and gives them back one by one. */
  Run,
  Eof,
  /** Goes to `other` if the whole text is no longer than `size`. */
  IfShort,
  /** Compiles its `next` when it is first reached. */
  Unroll,
  // From `Split` to `Invert` they are branches, which the machine never tries twice at one position.
  /** Tries `next`, and on failure `other`. */
  Split,
  /** Opens a frame that hides all but the next `size` characters. */
  Limit,
  /** Opens a frame that remembers the position. */
  Enter,
  /** Opens a frame whose value is needed when it closes. */
  EnterValued,
  /** Calls the pattern that `fn` gives. */
  Call,
  /** Opens a frame and tries `other` in it. If that fails, takes the rest of the text. */
  Invert,
  /** Fails the `Invert` that opened this frame. */
  Refute,
  Leave,
  /** Closes a frame, and fails if nothing was consumed in it. */
  LeaveAdvanced,
  /** Closes a frame, and fails unless the value built in it passes `fn`. */
  Filter,
  /** Closes a frame, and calls the pattern that `fn` gives for the value built in it. */
  Bind,
  // The rest only add an event to the trace, from which the value is built once a parse is complete.
  Open,
  Slice,
  Gather,
  Join,
  Push,
  Apply,
}

/** How a tree is to be compiled. */
export interface Mode {
  /** Whether its value is needed. */
  keep: boolean;
  /** Whether its parses come last to first, which is the same as trying the arms of every branch in reverse. */
  reversed: boolean;
}

/** One node of the graph. All have the same fields, which keeps the machine's loop monomorphic. */
export class Instruction {
  other: Instruction = this;
  text = "";
  set?: CharSet;
  size = 0;
  exact = false;
  fn?: Callback;
  value: unknown;
  mode?: Mode;

  constructor(public op: Op, public next: Instruction, fields?: Partial<Instruction>) {
    Object.assign(this, fields);
  }
}

const DONE = new Instruction(Op.Done, undefined as never);
const FAIL = new Instruction(Op.Fail, DONE);
const REFUTE_AT_END = new Instruction(Op.Eof, new Instruction(Op.Refute, FAIL));

const programs = remembered((): Instruction[] => []);

/** Gives the first instruction of a tree's program. */
export function programOf(root: Tree, mode: Mode): Instruction {
  return programs(root)[Number(mode.keep) * 2 + Number(mode.reversed)] ??= compile(root, mode, DONE);
}

function compiledLater(fn: () => Instruction): Instruction {
  return new Instruction(Op.Unroll, FAIL, { fn });
}

function compile(node: Tree, mode: Mode, next: Instruction): Instruction {
  return node.height > RECURSION_LIMIT
    ? compiledLater(() => compileNow(node, mode, next))
    : compileNow(node, mode, next);
}

function compileNow(node: Tree, mode: Mode, next: Instruction): Instruction {
  const { keep } = mode;
  const discard = { ...mode, keep: false };
  const push = (value: unknown): Instruction => keep ? new Instruction(Op.Push, next, { value }) : next;
  const gather = (op: Op, inside: (then: Instruction) => Instruction): Instruction =>
    keep ? new Instruction(Op.Open, inside(new Instruction(op, next))) : inside(next);

  if (keep && node.textual) return gather(Op.Slice, (then) => compile(node, discard, then));
  switch (node.kind) {
    case "text":
      return node.text === "" ? next : new Instruction(Op.Text, next, { text: node.text });
    case "char":
      return new Instruction(Op.Char, next, { set: node.set });
    case "eof":
      return new Instruction(Op.Eof, push(undefined));
    case "pure":
      return push(node.value);
    case "seq": {
      const { parts, yields } = node;
      const modeAt = (index: number): Mode => typeof yields === "number" && yields !== index ? discard : mode;
      const chain = (then: Instruction): Instruction =>
        parts.reduceRight((rest, part, index) => compile(part, modeAt(index), rest), then);
      return typeof yields === "number" ? chain(next) : gather(yields === "array" ? Op.Gather : Op.Join, chain);
    }
    case "choice": {
      const arms = node.parts.map((part) => compile(part, mode, next));
      return arms.length === 0 ? FAIL : arms.reduceRight((rest, arm) => split(arm, rest, mode));
    }
    case "repeat":
      return gather(node.yields === "array" ? Op.Gather : Op.Join, (then) => repeat(node, mode, then));
    case "map":
      return compile(node.body, mode, keep ? new Instruction(Op.Apply, next, { fn: node.fn }) : next);
    case "reverse":
      return compile(node.body, { keep, reversed: !mode.reversed }, next);
    case "within": {
      const leave = new Instruction(Op.Leave, next);
      const body = compile(node.body, mode, node.exact ? new Instruction(Op.Eof, leave) : leave);
      return new Instruction(Op.Limit, body, { size: node.size, exact: node.exact });
    }
    case "invert":
      return new Instruction(Op.Invert, push(undefined), {
        other: compile(node.body, { keep: false, reversed: false }, REFUTE_AT_END),
      });
    case "filter":
    case "flatMap": {
      const use = new Instruction(node.kind === "filter" ? Op.Filter : Op.Bind, next, { fn: node.fn, mode });
      return new Instruction(Op.EnterValued, compile(node.body, { ...mode, keep: true }, use));
    }
    case "lazy":
      return new Instruction(Op.Call, next, { fn: node.get, mode });
  }
}

function split(first: Instruction, second: Instruction, { reversed }: Mode): Instruction {
  return new Instruction(Op.Split, reversed ? second : first, { other: reversed ? first : second });
}

function repeat({ body, min, max }: Tree & { kind: "repeat" }, mode: Mode, next: Instruction): Instruction {
  // Counted repetitions are unrolled only as far as some text gets, so a huge bound costs nothing.
  const upTo = (left: number): Instruction =>
    left === 0 ? next : split(compile(body, mode, compiledLater(() => upTo(left - 1))), next, mode);
  const exactly = (left: number, then: Instruction): Instruction =>
    left === 0 ? then : compile(body, mode, compiledLater(() => exactly(left - 1, then)));

  if (max === Infinity) return exactly(min, loop(body, mode, next));
  if (max === min || body.nullable || body.dynamic) return exactly(min, upTo(max - min));
  // A bound that the text is too short to reach is no bound, and a loop has far fewer states to remember.
  const unbounded = compiledLater(() => loop(body, mode, next));
  return exactly(min, new Instruction(Op.IfShort, upTo(max - min), { other: unbounded, size: max }));
}

function loop(body: Tree, mode: Mode, next: Instruction): Instruction {
  if (body.kind === "char" && !mode.keep && !mode.reversed) return new Instruction(Op.Run, next, { set: body.set });
  const head = new Instruction(Op.Split, FAIL);
  const round = body.dynamic
    ? new Instruction(Op.Enter, compile(body, mode, new Instruction(Op.LeaveAdvanced, head)))
    : compile(body, mode, head);
  [head.next, head.other] = mode.reversed ? [next, round] : [round, next];
  return head;
}
