// Gives the output of a command as a cursor, whose first read starts it.

import type { Shortcuts } from "../../io/shortcuts.ts";
import type { Cursor } from "../../shell/mod.ts";
import type { Call } from "../command/call.ts";
import { outputName } from "../command/command_line.ts";
import type { Tagged } from "../command/results.ts";
import { readingOf } from "../command/settings.ts";
import { reportSkipped } from "../dry/skip.ts";
import { isSkipped, planOf } from "../plan/plan.ts";
import type { Channel } from "../stdio/wiring.ts";
import { interleave, type Side } from "./interleave.ts";
import { launch } from "./launch.ts";
import { Producer } from "./producer.ts";

/** Turns the bytes of an output into items. */
export type Decode<T> = (bytes: Cursor<Uint8Array>, channel: Channel) => Cursor<T>;

/** Streams a call's stdout. With `isBare`, the user gave the command itself to a sink, and did not ask for lines. */
export function streamOutput<T>(call: Call, decode: Decode<T>, isBare: boolean = false): Cursor<T> {
  const producer = new Producer(() => launch(planOf(call), { stdout: "stream" }), call.stdin);
  const name = outputName(call.programs, "stdout");
  const reading = readingOf(call.programs.at(-1)!.settings);
  const bytes = (): Cursor<Uint8Array> => producer.thenCheck(producer.bytes("stdout"), { name });
  const shortcuts: Shortcuts = {
    name,
    call,
    // Whoever names an encoding wants the output decoded, even on its way to another command.
    raw: () => producer.hasStarted || reading.encoding !== undefined ? undefined : bytes(),
    bare: isBare ? { reading, bytes } : undefined,
    skip(redirection) {
      const plan = planOf(call);
      if (producer.hasStarted || !isSkipped(plan)) return undefined;
      return Promise.resolve().then(() => reportSkipped(plan, redirection));
    },
  };
  return producer.thenCheck(decode(producer.bytes("stdout"), "stdout"), shortcuts);
}

/** Streams a call's stdout and stderr together, each in its own order. */
export function streamBoth<T>(call: Call, decode: Decode<T>): Cursor<Tagged<T>> {
  const producer = new Producer(() => launch(planOf(call), { stdout: "stream", stderr: "stream" }), call.stdin);
  const side = (from: Channel): Side<T> => ({ from, cursor: decode(producer.bytes(from), from), waiting: false });
  return producer.thenCheck(interleave([side("stdout"), side("stderr")]));
}
