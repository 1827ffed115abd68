// Runs a command and gives its outcome or its output, once for both bytes and text.

import { concat } from "@std/bytes/concat";
import type { Shortcuts } from "../io/chunks.ts";
import { decodeAll, type Origin } from "../io/text/decoder.ts";
import { LineReader } from "../io/text/line_reader.ts";
import type { ReadSettings } from "../io/text/options.ts";
import { closeAll, Cursor, END, later, type Shell, shellOf, WAIT } from "../shell/mod.ts";
import { abortOnInterrupt } from "./child.ts";
import { reportPlan } from "./dry_run.ts";
import { briefly, type Call, type Exit, isSkipped, outputName, type Plan, planOf, sited } from "./job.ts";
import { launch } from "./launch.ts";
import { readingOf } from "./options.ts";
import { Producer } from "./producer.ts";
import type { Channel, Takers, Wants } from "./wiring.ts";

/**
 * Runs a plan until every child has been reaped and the input released. With `"success"` a bad exit throws. What a dry
 * run skips counts as a success.
 */
export function runPlan(plan: Plan, wants: Wants, awaited: "outcome" | "success"): Promise<Exit> {
  const launched = launch(plan, wants);
  return abortOnInterrupt(launched, launched.then((child) => child?.[awaited]() ?? { code: 0, signal: null }));
}

/** Runs a call here and now, and gives how it ended. */
export function run(call: Call, takers: Takers = {}): Promise<Exit> {
  return runPlan(planOf(call), takers, "outcome");
}

/** Runs a call here and now, and throws unless it succeeded. */
export function runChecked(call: Call, takers: Takers = {}): Promise<Exit> {
  return runPlan(planOf(call), takers, "success");
}

/** An item of a child's output, and where the child wrote it. */
export interface Tagged<T> {
  /** Which output it came from. */
  from: "stdout" | "stderr";
  /** The line, or the chunk of bytes. */
  value: T;
}

/** Turns the bytes of an output into items. */
type Decode<T> = (bytes: Cursor<Uint8Array>, channel: Channel) => Cursor<T>;

/** Streams a call's stdout. With `isBare`, the user gave the command itself to a sink, and did not ask for lines. */
function streamOutput<T>(call: Call, decode: Decode<T>, isBare: boolean = false): Cursor<T> {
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
      if (producer.hasStarted || !isSkipped(plan)) return undefined;
      return Promise.resolve().then(() => reportPlan(plan, redirection));
    },
  };
  return producer.judged(decode(producer.bytes("stdout"), "stdout"), shortcuts);
}

/** Streams a call's stdout and stderr together, each in its own order. */
function streamBoth<T>(call: Call, decode: Decode<T>): Cursor<Tagged<T>> {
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

/** How a command ended, and all that it wrote to stdout. */
export interface Captured<T> extends Exit {
  /** Its whole standard output. */
  stdout: T;
}

/** How a command ended, and all that it wrote. */
export interface CapturedWithErr<T> extends Captured<T> {
  /** Its whole standard error. */
  stderr: T;
}

/** Gives a command's output as items of type `T`, or whole as a `W`. */
class Level<T, W extends T> {
  constructor(
    readonly whole: (chunks: Uint8Array[], call: Call, channel: Channel) => W,
    readonly items: (call: Call) => Decode<T>,
  ) {}

  /** Runs a call and gives its stdout. Failure throws. */
  async output(call: Call): Promise<W> {
    const stdout: Uint8Array[] = [];
    await runChecked(call, { stdout });
    return this.whole(stdout, call, "stdout");
  }

  /** Runs a call and gathers its stdout. */
  async capture(call: Call): Promise<Captured<W>> {
    const stdout: Uint8Array[] = [];
    return { ...await run(call, { stdout }), stdout: this.whole(stdout, call, "stdout") };
  }

  /** Runs a call and gathers both outputs. */
  async captureWithErr(call: Call): Promise<CapturedWithErr<W>> {
    const [stdout, stderr]: Uint8Array[][] = [[], []];
    const exit = await run(call, { stdout, stderr });
    return { ...exit, stdout: this.whole(stdout, call, "stdout"), stderr: this.whole(stderr, call, "stderr") };
  }

  /** The cursor of a call's stdout. */
  cursor(call: Call, isBare?: boolean): Cursor<T> {
    return streamOutput(call, this.items(call), isBare);
  }

  /** Streams a call's stdout. */
  stream(call: Call): Shell<T> {
    return shellOf(this.cursor(sited(call)), neverRead(call));
  }

  /** Streams both outputs of a call. */
  streamWithErr(call: Call): Shell<Tagged<T>> {
    return shellOf(streamBoth(sited(call), this.items(call)), neverRead(call));
  }
}

function neverRead({ programs }: Call): string {
  return `${briefly(...programs)} was never run, since nothing read its output: add .forEach(…) or .toArray()`;
}

function howToRead({ programs }: Call, channel: Channel): [ReadSettings, Origin] {
  return [readingOf(programs.at(-1)!.settings), { name: outputName(programs, channel), sniff: false }];
}

/** Output as it came. */
export const AS_BYTES: Level<Uint8Array, Uint8Array<ArrayBuffer>> = new Level<Uint8Array, Uint8Array<ArrayBuffer>>(
  concat,
  () => (bytes) => bytes,
);

/** Output as text and lines. */
export const AS_TEXT: Level<string, string> = new Level<string, string>(
  (chunks, call, channel) => decodeAll(chunks, ...howToRead(call, channel)),
  (call) => (bytes, channel) => new LineReader(...howToRead(call, channel)).over(bytes),
);
