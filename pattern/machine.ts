// A backtracking matcher with its own stack. It tries parses in turtle's order. It also remembers each pair of a branch
// and a position that it has tried, and never tries one twice, which makes a first parse take linear time.

import { Instruction, Op, programOf, type Trace, valueOf } from "./program.ts";
import { splitsPair, type Tree, widthAt } from "./tree.ts";

/** For each branch, a bit for each position at which it has been tried. */
type Memo = Map<Instruction, number[]>;

/** A region of the pattern that the machine is inside. */
interface Frame {
  parent: Frame | undefined;
  /** Where the text ends, as seen from inside. */
  limit: number;
  /** Whether a branch fails depends on `limit`, so each limit has its own. A dynamic pattern has none. */
  memo: Memo | undefined;
  start: number;
  trace: Trace | undefined;
  /** For a call: the program that was called, and where to go on afterwards. */
  call: { program: Instruction; next: Instruction } | undefined;
}

/** A way that is still to be tried. After a `Run`, that is each position from `position` back to `floor`. */
interface Fallback {
  instruction: Instruction;
  position: number;
  floor: number;
  trace: Trace | undefined;
  frame: Frame;
}

/** Runs one pattern on one text. */
export class Machine {
  /** Where the latest parse ended. */
  end = -1;
  readonly #text: string;
  readonly #program: Instruction;
  readonly #root: Frame;
  readonly #fallbacks: Fallback[] = [];
  #trace: Trace | undefined;
  #whole = true;
  #hasPairs?: boolean;

  constructor(root: Tree, keep: boolean, text: string, limit: number = text.length) {
    this.#text = text;
    this.#program = programOf(root, { keep, reversed: false });
    const memo = root.dynamic ? undefined : new Map();
    this.#root = { parent: undefined, limit, memo, start: 0, trace: undefined, call: undefined };
  }

  /** Looks for the first parse that starts at `start` and, if `whole`, ends with the text. Starts must not go back. */
  first(start: number, whole: boolean): boolean {
    this.#whole = whole;
    if (this.#fallbacks.length > 0) this.#fallbacks.length = 0;
    return this.#run(this.#program, start, undefined, this.#root);
  }

  /** Looks for the parse after the latest. */
  another(): boolean {
    // The branches on the way to the last parse are marked as tried, but they did not fail.
    for (const { frame } of this.#fallbacks) {
      for (let outer: Frame | undefined = frame; outer?.memo; outer = outer.parent) {
        if (outer.memo.size > 0) outer.memo.clear();
      }
      if (!frame.memo) break;
    }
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
        case Op.Split:
          if (this.#tried(marksOf(frame, step), position)) at = undefined;
          else fallbacks.push({ instruction: step.other, position, floor: position, trace, frame });
          break;
        case Op.IfShort:
          if (text.length <= step.size) at = step.other;
          break;
        case Op.Unroll:
          if (step.fn) [step.next, step.fn] = [(step.fn as () => Instruction)(), undefined];
          at = step.next;
          break;
        case Op.Limit: {
          const end = this.#advance(position, step.size, frame.limit);
          if (end > frame.limit && step.exact) at = undefined;
          const limit = Math.min(end, frame.limit);
          const memo = limit === frame.limit ? frame.memo : frame.memo && new Map();
          frame = { parent: frame, limit, memo, start: position, trace, call: undefined };
          break;
        }
        case Op.Enter:
          frame = inner(frame, position, trace, undefined);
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
          trace = frame.trace;
          frame = frame.parent!;
          if (step.op === Op.Bind) {
            frame = enterCall(frame, position, answer as Tree, step);
            at = frame.call!.program;
          } else if (!answer) at = undefined;
          else if (step.mode!.keep) {
            trace = { instruction: new Instruction(Op.Push, step, { value }), position, previous: trace };
          }
          break;
        }
        case Op.Call:
          frame = enterCall(frame, position, (step.fn as () => Tree)(), step);
          at = frame.call!.program;
          break;
        case Op.Invert:
          if (new Machine(step.value as Tree, false, text, frame.limit).first(position, true)) at = undefined;
          position = frame.limit;
          break;
        default:
          trace = { instruction: step, position, previous: trace };
      }
    }
  }

  /** Marks a position, and tells whether it was marked already. */
  #tried(marks: number[] | undefined, position: number): boolean {
    // A search goes on from the end of the last match, where marks may be from that match and not from failures.
    if (!marks || (position === this.end && !this.#whole)) return false;
    const word = marks[position >> 4] | 0;
    marks[position >> 4] = word | 1 << (position & 15);
    return (word >> (position & 15) & 1) === 1;
  }

  /** Gives the furthest position that a run of a set's characters reaches and that is new, or -1 if none is. */
  #runOfChars(step: Instruction, position: number, frame: Frame): number {
    const marks = marksOf(frame, step);
    let furthest = -1;
    while (!this.#tried(marks, position)) {
      furthest = position;
      if (position >= frame.limit) break;
      const codePoint = this.#text.codePointAt(position)!;
      if (!step.set!.has(codePoint)) break;
      position += codePoint > 0xffff ? 2 : 1;
    }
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

function marksOf({ memo }: Frame, branch: Instruction): number[] | undefined {
  let marks = memo?.get(branch);
  if (!marks) memo?.set(branch, marks = []);
  return marks;
}

function inner(parent: Frame, start: number, trace: Trace | undefined, call: Frame["call"]): Frame {
  return { parent, limit: parent.limit, memo: undefined, start, trace, call };
}

function enterCall(frame: Frame, position: number, callee: Tree, step: Instruction): Frame {
  const program = programOf(callee, step.mode!);
  let depth = 0;
  for (let outer: Frame | undefined = frame; outer?.start === position; outer = outer.parent) {
    // A function that makes a new pattern each time never repeats a program, so depth gives it away instead.
    if ((outer.call?.program === program && outer.limit === frame.limit) || ++depth > 2000) {
      throw new TypeError(
        "The pattern would never end, because it refers to itself before it takes a character: " +
          "write left recursion with P.sepBy1 or P.many",
      );
    }
  }
  return inner(frame, position, undefined, { program, next: step.next });
}
