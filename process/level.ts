// The ways of getting a command's output, once for both bytes and text.

import { joinBytes } from "../host/bytes.ts";
import { decodeAll, type Origin, type ReadSettings } from "../io/text/decoder.ts";
import { LineReader } from "../io/text/line_reader.ts";
import type { Cursor } from "../shell/cursor.ts";
import { type Shell, shellOf } from "../shell/shell.ts";
import { briefly, type Call, outputName } from "./call.ts";
import type { Exit } from "./job.ts";
import { run } from "./run.ts";
import { readingOf } from "./settings.ts";
import { type Decode, streamBoth, streamOutput, type Tagged } from "./stream.ts";
import type { Channel } from "./wiring.ts";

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
    const stdout: Uint8Array[] = [];
    return { ...await run(call, { check, stdout }), stdout: this.whole(stdout, call, "stdout") };
  }

  /** Runs a call and gathers both outputs. */
  async captureWithErr(call: Call): Promise<CapturedWithErr<W>> {
    const [stdout, stderr]: Uint8Array[][] = [[], []];
    const exit = await run(call, { check: false, stdout, stderr });
    return { ...exit, stdout: this.whole(stdout, call, "stdout"), stderr: this.whole(stderr, call, "stderr") };
  }

  /** The cursor of a call's stdout. */
  cursor(call: Call, isBare?: boolean): Cursor<T> {
    return streamOutput(call, this.items(call), isBare);
  }

  /** Streams a call's stdout. */
  stream(call: Call): Shell<T> {
    return shellOf(this.cursor(call), neverRead(call));
  }

  /** Streams both outputs of a call. */
  streamWithErr(call: Call): Shell<Tagged<T>> {
    return shellOf(streamBoth(call, this.items(call)), neverRead(call));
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
  joinBytes,
  () => (bytes) => bytes,
);

/** Output as text and lines. */
export const AS_TEXT: Level<string, string> = new Level<string, string>(
  (chunks, call, channel) => decodeAll(chunks, ...howToRead(call, channel)),
  (call) => (bytes, channel) => new LineReader(...howToRead(call, channel)).over(bytes),
);
