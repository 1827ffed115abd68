// Shows a child's output on the script's own stdout or stderr. The writes are synchronous, as those of `console.log`
// are, so that nothing can come between the parts of one.

import { concat } from "@std/bytes/concat";
import { atAbruptEnd, encodeUtf8, lendScreen, makeWay, mask } from "../../host/mod.ts";
import { writeNow } from "../../io/write/handle_writer.ts";
import type { Tap } from "./flow.ts";

type Screen = typeof Deno.stdout;

const LF = 10;
/** A longer line is broken, so that memory stays flat. */
const LONGEST_LINE = 1 << 20;
const BLOCK_BYTES = 1 << 17;

function show(screen: Screen, bytes: Uint8Array): void {
  makeWay();
  writeNow(screen, bytes);
}

/** Shows each chunk as it comes. */
function plainTap(screen: Screen): Tap {
  let returnScreen: (() => void) | undefined;
  function end(): void {
    returnScreen?.();
    returnScreen = undefined;
  }
  return {
    write(chunk): void {
      // Nothing may be drawn over a line that is not finished.
      if (chunk.at(-1) !== LF) returnScreen ??= lendScreen();
      show(screen, chunk);
      if (chunk.at(-1) === LF) end();
    },
    end,
  };
}

/** Where lines are joined with their labels. It is written out before `write` returns, so all taps can share it. */
let block: Uint8Array | undefined;

/** Shows whole lines, each after a label. */
class PrefixTap implements Tap {
  readonly #screen: Screen;
  readonly #label: Uint8Array;
  #unfinished: Uint8Array[] = [];
  #unfinishedBytes = 0;
  #release?: () => void;

  constructor(screen: Screen, prefix: string) {
    this.#screen = screen;
    this.#label = encodeUtf8(`[${mask(prefix)}] `);
  }

  write(chunk: Uint8Array): void {
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      const start = this.#unfinishedBytes > 0 ? chunk.indexOf(LF) + 1 : 0;
      if (start > 0) this.#finishLine(chunk.subarray(0, start));
      if (start < end) this.#showLines(chunk.subarray(start, end));
    }
    let rest = chunk.subarray(end);
    if (this.#unfinishedBytes >= LONGEST_LINE) {
      const nextCharacter = rest.findIndex((byte, index) => index > 2 || (byte & 0xc0) !== 0x80);
      if (nextCharacter >= 0) this.#finishLine(rest.subarray(0, nextCharacter), Uint8Array.of(LF));
      rest = rest.subarray(Math.max(0, nextCharacter));
    }
    if (rest.length > 0) this.#unfinished.push(rest.slice());
    this.#unfinishedBytes += rest.length;
    if (rest.length > 0) this.#release ??= atAbruptEnd({ now: () => this.end(), passive: true });
  }

  end(): void {
    this.#release?.();
    if (this.#unfinishedBytes > 0) this.#finishLine(Uint8Array.of(LF));
  }

  #finishLine(...ending: Uint8Array[]): void {
    this.#unfinishedBytes = 0;
    show(this.#screen, concat([this.#label, ...this.#unfinished.splice(0), ...ending]));
  }

  #showLines(lines: Uint8Array): void {
    const label = this.#label;
    const room = BLOCK_BYTES + label.length + lines.length;
    if (!block || block.length < room) block = new Uint8Array(2 * room);
    const space = block;
    let filled = 0;
    for (let at = 0; at < lines.length;) {
      for (let i = 0; i < label.length; i++) space[filled++] = label[i];
      while ((space[filled++] = lines[at++]) !== LF);
      if (filled < BLOCK_BYTES && at < lines.length) continue;
      show(this.#screen, space.subarray(0, filled));
      filled = 0;
    }
  }
}

/** Makes the tap that shows one output of one child. */
export function screenTap(screen: Screen, prefix: string | undefined): Tap {
  return prefix ? new PrefixTap(screen, prefix) : plainTap(screen);
}
