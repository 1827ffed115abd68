// Streams the output of a command, which starts at the first read.

import type { Shortcuts } from "../io/chunks.ts";
import { closeAll, Cursor, END, later, WAIT } from "../shell/cursor.ts";
import { type Call, outputName } from "./call.ts";
import { isSkipped, planOf } from "./job.ts";
import { dryRuns, launch } from "./launch.ts";
import { Producer } from "./producer.ts";
import { readingOf } from "./settings.ts";
import type { Channel } from "./wiring.ts";

/** An item of a child's output, and where the child wrote it. */
export interface Tagged<T> {
  /** Which output it came from. */
  from: "stdout" | "stderr";
  /** The line, or the chunk of bytes. */
  value: T;
}

/** Turns the bytes of an output into items. */
export type Decode<T> = (bytes: Cursor<Uint8Array>, channel: Channel) => Cursor<T>;

/** Streams a call's stdout. With `isBare`, the user gave the command itself to a sink, and did not ask for lines. */
export function streamOutput<T>(call: Call, decode: Decode<T>, isBare: boolean = false): Cursor<T> {
  const producer = new Producer(() => launch(planOf(call), { stdout: "stream" }), call.stdin);
  const name = outputName(call.programs, "stdout");
  const reading = readingOf(call.programs.at(-1)!.settings);
  const bytes = (): Cursor<Uint8Array> => producer.judged(producer.bytes("stdout"), { name });
  const shortcuts: Shortcuts = {
    name,
    call,
    // Whoever names an encoding wants the output decoded, even on its way to another command.
    raw: () => producer.hasStarted || reading.encoding !== undefined ? undefined : bytes(),
    bare: isBare ? { reading, bytes } : undefined,
    skip(redirection) {
      const plan = planOf(call);
      return producer.hasStarted || !isSkipped(plan)
        ? undefined
        : dryRuns().then(({ reportPlan }) => reportPlan(plan, redirection));
    },
  };
  return producer.judged(decode(producer.bytes("stdout"), "stdout"), shortcuts);
}

/** Streams a call's stdout and stderr together, each in its own order. */
export function streamBoth<T>(call: Call, decode: Decode<T>): Cursor<Tagged<T>> {
  const producer = new Producer(() => launch(planOf(call), { stdout: "stream", stderr: "stream" }), call.stdin);
  const side = (from: Channel): Side<T> => ({ from, cursor: decode(producer.bytes(from), from), waiting: false });
  return producer.judged(interleave([side("stdout"), side("stderr")]));
}

interface Side<T> {
  from: Channel;
  cursor: Cursor<T>;
  waiting: boolean;
}

function interleave<T>(sides: Side<T>[]): Cursor<Tagged<T>> {
  let open = sides;
  let wake: (() => void) | undefined;
  return new Cursor<Tagged<T>>({
    pure: true,
    release: (reason) => closeAll(sides.map(({ cursor }) => cursor), reason),
    next() {
      for (const side of open) {
        if (side.waiting) continue;
        const value = side.cursor.take();
        if (value === END) open = open.filter((other) => other !== side);
        else if (value !== WAIT) return { from: side.from, value };
        else {
          // A side that has to wait goes to the back, so that neither can starve the other.
          open = [...open.filter((other) => other !== side), side];
          side.waiting = true;
          side.cursor.wait().then(() => {
            side.waiting = false;
            wake?.();
          });
        }
      }
      return open.length === 0 ? END : later(new Promise<void>((resolve) => wake = resolve));
    },
  });
}
