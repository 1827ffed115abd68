// A backtracking matcher with its own stack. It tries parses in turtle's order. It also remembers each pair of a branch
// and a position that it has tried, and never tries one twice, which makes a first parse take linear time.

import { refuseAsync } from "./pattern.ts";
import { Instruction, Op, programOf } from "./program.ts";
import { type Trace, valueOf } from "./trace.ts";
import { splitsPair, type Tree, widthAt } from "./tree.ts";

/** How many values a part of the pattern has delivered. The branches on the way to each did not fail. */
interface Deliveries {
  count: number;
}

/** For each branch, a bit for each position from `start` on at which it has been tried since the latest delivery. */
interface Memo {
  marks: Map<Instruction, number[]>;
  start: number;
  deliveries: number;
}

/** A region of the pattern that the machine is inside. */
interface Frame {
  parent: Frame | undefined;
  /** Where the text ends, as seen from inside. */
  limit: number;
  /** Whether a branch fails depends on `limit` and on what follows the region, so each frame has its own. */
  memo: Memo | undefined;
  /** Those of the whole pattern, or of the nearest `filter` or `flatMap` around. */
  deliveries: Deliveries;
  start: number;
  trace: Trace | undefined;
  /** For a call: the program that was called, and where to go on afterwards. */
  call: { program: Instruction; next: Instruction } | undefined;
  /** For an inversion: how many fallbacks there were before it. Otherwise -1. */
  height: number;
}

/** A way that is still to be tried. After a `Run`, that is each position from `position` back to `floor`. */
interface Fallback {
  instruction: Instruction;
  position: number;
  floor: number;
  trace: Trace | undefined;
  frame: Frame;
}

/** This many nested calls that take no character are judged to be an endless recursion. */
const MOST_CALLS_IN_PLACE = 2000;

/** Runs one pattern on one text. */
export class Machine {
  /** Where the latest parse ended. */
  end = -1;
  readonly #text: string;
  readonly #program: Instruction;
  readonly #root: Frame;
  readonly #fallbacks: Fallback[] = [];
  #branchesBeforeMemo: number;
  #trace: Trace | undefined;
  #whole = true;
  #hasPairs?: boolean;

  /** Most texts need little backtracking, so the first branches are taken without remembering them. */
  constructor(root: Tree, keep: boolean, text: string, branchesBeforeMemo: number = 4 * text.length + 100) {
    this.#text = text;
    this.#program = programOf(root, { keep, reversed: false });
    this.#branchesBeforeMemo = branchesBeforeMemo;
    this.#root = frameAt(undefined, 0, text.length, { count: 0 });
  }

  /** Looks for the first parse that starts at `start` and, if `whole`, ends with the text. Starts must not go back. */
  first(start: number, whole: boolean): boolean {
    this.#whole = whole;
    if (this.#fallbacks.length > 0) this.#fallbacks.length = 0;
    if (start === this.end && this.#root.memo) {
      // A search goes on from the end of the last match. Marks there may be from that match, and not from failures.
      for (const marks of this.#root.memo.marks.values()) marks[start >> 4] &= ~(1 << (start & 15));
    }
    return this.#run(this.#program, start, undefined, this.#root);
  }

  /** Looks for the parse after the latest. */
  another(): boolean {
    this.#root.deliveries.count++;
    return this.#run(undefined, 0, undefined, this.#root);
  }

  /** Builds the value of the latest parse. */
  value(): unknown {
    return valueOf(this.#text, this.#trace);
  }

  #run(at: Instruction | undefined, position: number, trace: Trace | undefined, frame: Frame): boolean {
    const text = this.#text;
    const fallbacks = this.#fallbacks;
    for (;;) {
      if (at === undefined) {
        const fallback = fallbacks.at(-1);
        if (!fallback) return false;
        ({ instruction: at, position, trace, frame } = fallback);
        if (position <= fallback.floor) fallbacks.pop();
        else fallback.position -= splitsPair(text, position - 1) ? 2 : 1;
      }
      const step: Instruction = at;
      if (step.op >= Op.Split && step.op <= Op.Invert && this.#tried(frame, step, position)) {
        at = undefined;
        continue;
      }
      // Each case that succeeds leaves this alone, and each that fails clears it.
      at = step.next;
      switch (step.op) {
        case Op.Done:
          if (frame.call) {
            at = frame.call.next;
            frame = frame.parent!;
          } else if (!this.#whole || position === frame.limit) {
            this.end = position;
            this.#trace = trace;
            return true;
          }
          break;
        case Op.Fail:
          at = undefined;
          break;
        case Op.Text: {
          const end = position + step.text.length;
          if (end > frame.limit || !text.startsWith(step.text, position) || splitsPair(text, end)) at = undefined;
          position = end;
          break;
        }
        case Op.Char:
          if (position >= frame.limit || !step.set!.has(text.codePointAt(position)!)) at = undefined;
          position += widthAt(text, position);
          break;
        case Op.Run: {
          const floor = position;
          position = this.#runOfChars(step, position, frame);
          if (position >= 0) fallbacks.push({ instruction: at, position, floor, trace, frame });
          at = undefined;
          break;
        }
        case Op.Eof:
          if (position !== frame.limit) at = undefined;
          break;
        case Op.IfShort:
          if (text.length <= step.size) at = step.other;
          break;
        case Op.Unroll:
          if (step.fn) [step.next, step.fn] = [(step.fn as () => Instruction)(), undefined];
          at = step.next;
          break;
        case Op.Split:
          fallbacks.push({ instruction: step.other, position, floor: position, trace, frame });
          break;
        case Op.Limit: {
          const end = this.#advance(position, step.size, frame.limit);
          if (end > frame.limit && step.exact) at = undefined;
          frame = frameAt(frame, position, Math.min(end, frame.limit), frame.deliveries);
          if (frame.limit === frame.parent!.limit) frame.memo = this.#memoOf(frame.parent!);
          break;
        }
        case Op.Enter:
        case Op.EnterValued:
          frame = frameAt(frame, position, frame.limit, step.op === Op.Enter ? frame.deliveries : { count: 0 });
          frame.trace = trace;
          break;
        case Op.Call:
          frame = enterCall(frame, position, (step.fn as () => Tree)(), step);
          at = frame.call!.program;
          break;
        case Op.Invert:
          // If every way through the inverted pattern fails, this fallback is what is left.
          fallbacks.push({ instruction: at, position: frame.limit, floor: frame.limit, trace, frame });
          frame = frameAt(frame, position, frame.limit, frame.deliveries);
          frame.height = fallbacks.length - 1;
          at = step.other;
          break;
        case Op.Refute:
          fallbacks.length = frame.height;
          at = undefined;
          break;
        case Op.Leave:
        case Op.LeaveAdvanced:
          if (step.op === Op.LeaveAdvanced && position === frame.start) at = undefined;
          frame = frame.parent!;
          break;
        case Op.Filter:
        case Op.Bind: {
          const value = valueOf(text, trace, frame.trace);
          const answer = step.fn!.call(undefined, value as never);
          frame.deliveries.count++;
          trace = frame.trace;
          frame = frame.parent!;
          if (step.op === Op.Bind) {
            frame = enterCall(frame, position, answer as Tree, step);
            at = frame.call!.program;
          } else if (!refuseAsync("The callback of .filter", answer)) at = undefined;
          else if (step.mode!.keep) {
            trace = { instruction: new Instruction(Op.Push, step, { value }), position, previous: trace };
          }
          break;
        }
        default:
          trace = { instruction: step, position, previous: trace };
      }
    }
  }

  /** Gives a frame's memo, once the machine has begun to remember. */
  #memoOf(frame: Frame): Memo | undefined {
    if (this.#branchesBeforeMemo > 0) return undefined;
    const { count } = frame.deliveries;
    const memo = frame.memo ??= { marks: new Map(), start: frame.start, deliveries: count };
    if (memo.deliveries !== count) [memo.marks, memo.deliveries] = [new Map(), count];
    return memo;
  }

  /** Marks a branch at a position, and tells whether it was marked already. */
  #tried(frame: Frame, branch: Instruction, position: number): boolean {
    const memo = this.#memoOf(frame);
    if (!memo) this.#branchesBeforeMemo--;
    return memo !== undefined && mark(marksOf(memo, branch), position - memo.start);
  }

  /** Gives the furthest position that a run of a set's characters reaches and that is new, or -1 if none is. */
  #runOfChars(step: Instruction, position: number, frame: Frame): number {
    const memo = this.#memoOf(frame);
    const marks = memo && marksOf(memo, step);
    const start = position;
    let furthest = -1;
    while (!marks || !mark(marks, position - memo.start)) {
      furthest = position;
      if (position >= frame.limit) break;
      const codePoint = this.#text.codePointAt(position)!;
      if (!step.set!.has(codePoint)) break;
      position += codePoint > 0xffff ? 2 : 1;
    }
    if (!marks) this.#branchesBeforeMemo -= 1 + position - start;
    return furthest;
  }

  /** Gives the position `count` characters on, or any one past `limit` if there are fewer. */
  #advance(position: number, count: number, limit: number): number {
    this.#hasPairs ??= /[\ud800-\udbff]/.test(this.#text);
    if (!this.#hasPairs || position + count > limit) return position + count;
    while (count-- > 0) position += widthAt(this.#text, position);
    return position;
  }
}

function marksOf({ marks: all }: Memo, branch: Instruction): number[] {
  let marks = all.get(branch);
  if (!marks) all.set(branch, marks = []);
  return marks;
}

/** Sets a bit, and tells whether it was set already. */
function mark(marks: number[], bit: number): boolean {
  const word = marks[bit >> 4] | 0;
  marks[bit >> 4] = word | 1 << (bit & 15);
  return (word >> (bit & 15) & 1) === 1;
}

function frameAt(parent: Frame | undefined, start: number, limit: number, deliveries: Deliveries): Frame {
  return { parent, limit, memo: undefined, deliveries, start, trace: undefined, call: undefined, height: -1 };
}

function enterCall(frame: Frame, position: number, callee: Tree, step: Instruction): Frame {
  const program = programOf(callee, step.mode!);
  let calls = 0;
  let inverted = false;
  for (let outer: Frame | undefined = frame; outer?.start === position; outer = outer.parent) {
    // An inversion stops at its first parse, so the same call inside it may end sooner than the one outside.
    inverted ||= outer.height >= 0;
    const repeats = !inverted && outer.call?.program === program && outer.limit === frame.limit;
    // A function that makes a new pattern each time never repeats a program, so depth gives it away instead.
    if (repeats || (outer.call && ++calls > MOST_CALLS_IN_PLACE)) {
      throw new TypeError(
        "The pattern would never end, because it refers to itself before it takes a character: " +
          "write left recursion with P.sepBy1 or P.many",
      );
    }
  }
  const inner = frameAt(frame, position, frame.limit, frame.deliveries);
  inner.call = { program, next: step.next };
  return inner;
}
