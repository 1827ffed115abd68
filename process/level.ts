// The ways of getting a command's output, once for both bytes and text.

import { joinBytes } from "../host/bytes.ts";
import { decodeAll } from "../io/text/decoder.ts";
import { LineReader } from "../io/text/line_reader.ts";
import type { Origin } from "../io/text/options.ts";
import type { Cursor } from "../shell/cursor.ts";
import { type Shell, shellOf } from "../shell/shell.ts";
import type { Call } from "./call.ts";
import { type Exit, outputName } from "./job.ts";
import { run } from "./run.ts";
import { type Channel, type Decode, streamBoth, streamOutput, type Tagged } from "./stream.ts";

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

  /** Runs a call and gathers its stdout. With `check`, failure throws. */
  async capture(call: Call, check: boolean = false): Promise<Captured<W>> {
    const output: Uint8Array[] = [];
    return { ...await run(call, { check, output }), stdout: this.whole(output, call, "stdout") };
  }

  /** Runs a call and gathers both outputs. */
  async captureWithErr(call: Call): Promise<CapturedWithErr<W>> {
    const errorLog = call.errorLog ?? [];
    return { ...await this.capture({ ...call, errorLog }), stderr: this.whole(errorLog, call, "stderr") };
  }

  /** The cursor of a call's stdout. */
  cursor(call: Call): Cursor<T> {
    // Whoever names an encoding wants the output decoded, even on its way to another command.
    return streamOutput(call, this.items(call), call.reading.encoding === undefined);
  }

  /** Streams a call's stdout. */
  stream(call: Call): Shell<T> {
    return shellOf(this.cursor(call));
  }

  /** Streams both outputs of a call. */
  streamWithErr(call: Call): Shell<Tagged<T>> {
    return shellOf(streamBoth(call, this.items(call)));
  }
}

function originOf(call: Call, channel: Channel): Origin {
  return { name: outputName(call, channel), sniff: false };
}

/** Output as it came. */
export const AS_BYTES: Level<Uint8Array, Uint8Array<ArrayBuffer>> = new Level<Uint8Array, Uint8Array<ArrayBuffer>>(
  joinBytes,
  () => (bytes) => bytes,
);

/** Output as text and lines. */
export const AS_TEXT: Level<string, string> = new Level<string, string>(
  (chunks, call, channel) => decodeAll(chunks, call.reading, originOf(call, channel)),
  (call) => (bytes, channel) => new LineReader(call.reading, originOf(call, channel)).over(bytes),
);
