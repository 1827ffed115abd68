// The ways to get a command's output, written once for both bytes and text.

import { concat } from "@std/bytes/concat";
import { decodeAll, type Origin } from "../../io/text/decoder.ts";
import { LineReader } from "../../io/text/line_reader.ts";
import type { ReadSettings } from "../../io/text/options.ts";
import { type Cursor, type Shell, shellOf } from "../../shell/mod.ts";
import { type Call, withCallSite } from "../command/call.ts";
import { briefly, outputName } from "../command/command_line.ts";
import type { Captured, CapturedWithErr, Tagged } from "../command/results.ts";
import { readingOf } from "../command/settings.ts";
import type { Channel } from "../stdio/wiring.ts";
import { run, runChecked } from "./run.ts";
import { type Decode, streamBoth, streamOutput } from "./streaming.ts";

/** Gives a command's output as items of type `T`, or whole as a `W`. */
class OutputFormat<T, W extends T> {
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
    return shellOf(this.cursor(withCallSite(call)), neverRead(call));
  }

  /** Streams both outputs of a call. */
  streamWithErr(call: Call): Shell<Tagged<T>> {
    return shellOf(streamBoth(withCallSite(call), this.items(call)), neverRead(call));
  }
}

function neverRead({ programs }: Call): string {
  return `${briefly(...programs)} was never run, since nothing read its output: add .forEach(…) or .toArray()`;
}

function howToRead({ programs }: Call, channel: Channel): [ReadSettings, Origin] {
  return [readingOf(programs.at(-1)!.settings), { name: outputName(programs, channel), sniff: false }];
}

/** Output as it came. */
export const AS_BYTES: OutputFormat<Uint8Array, Uint8Array<ArrayBuffer>> = new OutputFormat<
  Uint8Array,
  Uint8Array<ArrayBuffer>
>(
  concat,
  () => (bytes) => bytes,
);

/** Output as text and lines. */
export const AS_TEXT: OutputFormat<string, string> = new OutputFormat<string, string>(
  (chunks, call, channel) => decodeAll(chunks, ...howToRead(call, channel)),
  (call) => (bytes, channel) => new LineReader(...howToRead(call, channel)).over(bytes),
);
