// Where the script puts a child's output when that passes through it: a file, the screen, or a stream beside the main
// one.

import { concat } from "@std/bytes/concat";
import { type Descriptor, descriptorOf, gate } from "../disk/mod.ts";
import {
  atAbruptEnd,
  attempt,
  encodeUtf8,
  explain,
  lendScreen,
  makeWay,
  mask,
  writeAll,
  writeAllSync,
} from "../host/mod.ts";
import { positionIn } from "../io/handles.ts";
import { writeNow } from "../io/writer.ts";
import { END, type Step, WAIT } from "../shell/mod.ts";
import type { Destination, Flow, Tap, Tributary } from "./wiring.ts";

function actionOf({ name }: Destination): string {
  return `write to ${mask(name)}`;
}

/** A file that children write to, by themselves or through the script. */
export class OutputFile implements Tap {
  readonly #destination: Destination;
  readonly #file: Deno.FsFile;
  /** Whether a write can never have to wait, as one to a pipe or a terminal can. */
  readonly #isSeekable: boolean;
  readonly #descriptor?: Descriptor;
  #writing?: Promise<void>;

  private constructor(destination: Destination, file: Deno.FsFile, direct: boolean) {
    const { opened, path, append } = this.#destination = destination;
    this.#file = file;
    this.#isSeekable = positionIn(file) !== undefined;
    // A pipe is not opened a second time, which would wait for ever if its reader had left.
    if (direct && this.#isSeekable) this.#descriptor = descriptorOf(file, opened?.path ?? path, append);
  }

  /** Opens a file as `>` or `>>` does. With `direct`, it gets a descriptor if Deno can pass one on. */
  static async open(destination: Destination, direct: boolean): Promise<OutputFile> {
    const { opened, path, append } = destination;
    try {
      const file = opened?.file ?? await gate.open(path, { write: true, create: true, append, truncate: !append });
      return new OutputFile(destination, file, direct);
    } catch (error) {
      throw explain(error, actionOf(destination));
    }
  }

  /** What to give Deno for a child to write here by itself. */
  get descriptor(): number | undefined {
    return this.#descriptor?.number;
  }

  write(chunk: Uint8Array): Promise<void> | void {
    const action = actionOf(this.#destination);
    if (this.#isSeekable) return attempt(action, () => writeAllSync(this.#file, chunk));
    return this.#writing = Promise.resolve(this.#writing).then(() => writeAll(this.#file, chunk)).catch((error) => {
      throw explain(error, action);
    });
  }

  close(): void {
    this.#descriptor?.close();
    if (!this.#destination.opened) this.#file.close();
  }
}

// Shows a child's output on the script's own stdout or stderr. The writes are synchronous, as those of `console.log`
// are, so that nothing can come between the parts of one.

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

/** Every tap empties it before it returns, so one serves for all. */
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

/** A child is stalled once this much waits for the reader. It is more than a pipe holds as a child ends. */
const MOST_WAITING = 1 << 18;

/** Carries the stderr of a pipeline's stages into its streamed stdout, in order of arrival. */
export class SideStream implements Tap, Tributary {
  #waiting: Uint8Array[] = [];
  #waitingBytes = 0;
  #room?: PromiseWithResolvers<void>;
  #wake?: () => void;
  #isDismissed = false;

  write(chunk: Uint8Array): Promise<void> | void {
    if (this.#isDismissed) return;
    this.#waiting.push(chunk.slice());
    this.#waitingBytes += chunk.length;
    this.#wake?.();
    if (this.#waitingBytes > MOST_WAITING) return (this.#room ??= Promise.withResolvers()).promise;
  }

  join(stdout: Flow, done: Promise<void>): Flow {
    let isDone = false;
    let stdoutEnded = false;
    let fetching: Promise<void> | undefined;
    const wake = (): void => this.#wake?.();
    done.then(() => isDone = true).then(wake);
    return {
      lending: false,
      take: (): Step<Uint8Array> => {
        const step = stdout.take();
        stdoutEnded = step === END;
        return step !== END && step !== WAIT ? step : this.#take() ?? (stdoutEnded && isDone ? END : WAIT);
      },
      fetch: () => {
        if (!stdoutEnded) fetching ??= stdout.fetch().then(() => fetching = undefined).then(wake);
        return new Promise((resolve) => this.#wake = resolve);
      },
    };
  }

  dismiss(): void {
    this.#isDismissed = true;
    while (this.#take());
  }

  #take(): Uint8Array | undefined {
    const chunk = this.#waiting.shift();
    this.#waitingBytes -= chunk?.length ?? 0;
    if (this.#waitingBytes === 0) {
      this.#room?.resolve();
      this.#room = undefined;
    }
    return chunk;
  }
}
