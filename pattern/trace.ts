// A parse leaves a trace of events, and its value is built from them afterwards. So no `.map` callback runs for a
// parse that fails, and deep nesting needs no call stack.

import { joinValues } from "./pattern.ts";
import { type Instruction, Op } from "./program.ts";

/** The latest event of a trace. Backtracking drops events by going back to an earlier one. */
export interface Trace {
  instruction: Instruction;
  position: number;
  previous: Trace | undefined;
}

/** Builds the value of the events from `since` (exclusive) to `last`. */
export function valueOf(text: string, last: Trace | undefined, since?: Trace): unknown {
  const events: Trace[] = [];
  for (let event = last; event !== since; event = event!.previous) events.push(event!);
  const values: unknown[] = [];
  /** For each open group, its position in the text and then the height of `values`. */
  const marks: number[] = [];
  for (let i = events.length - 1; i >= 0; i--) {
    const { instruction, position } = events[i];
    if (instruction.op === Op.Open) marks.push(position, values.length);
    else if (instruction.op === Op.Push) values.push(instruction.value);
    else if (instruction.op === Op.Apply) values.push(instruction.fn!.call(undefined, values.pop() as never));
    else {
      const height = marks.pop()!;
      const start = marks.pop()!;
      if (instruction.op === Op.Slice) values.push(text.slice(start, position));
      else values.push(instruction.op === Op.Join ? joinValues(values.splice(height)) : values.splice(height));
    }
  }
  return values[0];
}
