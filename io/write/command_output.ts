// What a sink does when its source is a command.

import { Place, type Word } from "../../disk/mod.ts";
import { NOTHING } from "../../host/mod.ts";
import { Cursor, END, WAIT } from "../../shell/mod.ts";
import { byHead } from "../chunks.ts";
import type { WriteHandle } from "../handles.ts";
import { offering, shortcutsOf } from "../shortcuts.ts";
import { codecFor } from "../text/codecs.ts";
import { markOf } from "../text/encodings.ts";
import { LineReader } from "../text/line_reader.ts";
import { encodeLines, type Gathering } from "../text/line_writer.ts";

const LF = 10;

/** If the source is a command that a dry run will not start, reports it as sent to `target`, and closes it. */
export function skippedInto(
  source: Cursor<unknown>,
  target: Place | WriteHandle,
  operator: ">" | ">>" = ">",
): Promise<void> | undefined {
  const toHandle = target === Deno.stdout ? [] : [{ syntax: target === Deno.stderr ? ">&2" : "# into an open file" }];
  const redirection: Word[] = target instanceof Place ? [{ syntax: operator }, target] : toHandle;
  return shortcutsOf(source).skip?.(redirection)?.finally(() => source.close());
}

/** The bytes that a sink of text writes: the encoded lines of its source, or else a bare command's own output. */
export function bytesToWrite(who: string, source: Cursor<unknown>, gathering: Gathering): Cursor<Uint8Array> {
  const { bare, name = "the command's output" } = shortcutsOf(source);
  if (!bare || bare.reading.encoding !== undefined || bare.reading.onInvalid !== "warn") {
    return encodeLines(who, source, gathering);
  }
  // Only a first byte of 0xfe or 0xff can start the byte order mark of UTF-16, and then the second has to be awaited.
  return failingLast(
    bare.bytes(),
    (output) =>
      byHead(output, (head) => head.length >= 2 || head[0] < 0xfe, (head, whole) => {
        if (!markOf(head.subarray(0, 2))) return withFinalLineFeed(whole);
        return encodeLines(who, new LineReader(bare.reading, { name, sniff: false }).over(whole), gathering);
      }),
  );
}

/** Lets `use` see the failure of a command as the end of its output, so that the last line is finished first. */
function failingLast(
  source: Cursor<Uint8Array>,
  use: (output: Cursor<Uint8Array>) => Cursor<Uint8Array>,
): Cursor<Uint8Array> {
  let failure: { error: unknown } | undefined;
  const result = use(wrapping(source, () => {
    try {
      return source.take();
    } catch (error) {
      failure = { error };
      return END;
    }
  }));
  return wrapping(result, () => {
    const step = result.take();
    if (step === END && failure) throw failure.error;
    return step;
  });
}

/** Adds the LF that the last line lacks, unless the bytes are not text. */
function withFinalLineFeed(source: Cursor<Uint8Array>): Cursor<Uint8Array> {
  const codec = codecFor("utf-8", false);
  let isText = true;
  let last = LF;
  return wrapping(source, () => {
    const chunk = source.take();
    if (chunk === WAIT) return WAIT;
    if (isText) {
      const { text, faultAt } = codec.decode(chunk === END ? NOTHING : chunk, chunk === END);
      isText = faultAt < 0 && !text.includes("\0");
    }
    const result = chunk === END && isText && last !== LF ? Uint8Array.of(LF) : chunk;
    if (result !== END) last = result.at(-1) ?? last;
    return result;
  });
}

/** A cursor with its own `next`, which closes `source` and lets it reuse its buffer. */
function wrapping(source: Cursor<Uint8Array>, next: Cursor<Uint8Array>["take"]): Cursor<Uint8Array> {
  return new Cursor<Uint8Array>({ source, pure: true, next, offer: offering({ lend: shortcutsOf(source).lend }) });
}
