// Runs a child for as long as its output is being read.

import { expectPipe, type OpenPipe } from "../../disk/mod.ts";
import { offering, type Shortcuts, shortcutsOf } from "../../io/shortcuts.ts";
import { Cursor, END, ignore, later, type Move, WAIT } from "../../shell/mod.ts";
import { dropInput, type Input } from "../command/call.ts";
import { READER_FINISHED } from "../stdio/feeder.ts";
import type { Flow } from "../stdio/flow.ts";
import type { Channel } from "../stdio/wiring.ts";
import { abortOnInterrupt } from "./abort_on_interrupt.ts";
import { Child } from "./child.ts";
import { KeepAlive } from "./keep_alive.ts";
import { linger } from "./linger.ts";

/** A child that starts at the first read. */
export class Producer {
  readonly #start: () => Child | Promise<Child>;
  readonly #stdin: Input | undefined;
  readonly #keepAlive = new KeepAlive((isHeld) => this.#child!.holdScript(isHeld));
  #starting?: Promise<unknown>;
  #child?: Child;
  #closing?: Promise<void>;

  /** `start` takes over `stdin`. */
  constructor(start: () => Child | Promise<Child>, stdin: Input | undefined) {
    this.#start = start;
    this.#stdin = stdin;
  }

  get hasStarted(): boolean {
    return (this.#child ?? this.#starting ?? this.#closing) !== undefined;
  }

  /**
   * Starts the child now, and gives its stdout as a pipe for the next stage to read, if it can. `bytes` then gives no
   * bytes, and only ends when the child does.
   */
  share(): OpenPipe | undefined {
    const open = expectPipe();
    this.begin();
    const pipe = this.#child && open();
    if (pipe) this.#child!.sharesStdout = true;
    return pipe;
  }

  /** The bytes of one output. */
  bytes(channel: Channel): Cursor<Uint8Array> {
    let lending = false;
    let flow: Flow | undefined;
    return new Cursor<Uint8Array>({
      pure: true,
      offer: offering({ lend: () => void (lending = true) }),
      next: () => {
        if (this.#closing) throw new TypeError("Cannot read a command that has been cancelled or disposed");
        if (!this.hasStarted) this.begin();
        const child = this.#child;
        if (!child) return later(this.#starting!);
        if (child.sharesStdout) {
          // The next stage keeps the script alive, if anybody waits for that.
          child.holdScript(false);
          return later<Uint8Array, void>(child.done, () => END);
        }
        const joined = channel === "stdout" ? child.wiring.joinedStderr : undefined;
        flow ??= joined?.join(child.stdout!, child.done) ?? child[channel]!;
        flow.lending = lending;
        const step = flow.take();
        if (step === WAIT) return later(this.#keepAlive.during(flow.fetch()));
        // A stopped child may have written half a line, so its error must come before that is taken for a whole one.
        return step === END && child.isStopping ? this.#awaitSuccess<Uint8Array>() : step;
      },
    });
  }

  /** Passes on `items`, and then throws unless the child succeeded. */
  thenCheck<T>(items: Cursor<T>, shortcuts?: Shortcuts): Cursor<T> {
    return new Cursor<T>({
      source: items,
      pure: true,
      offer: offering({ ...shortcutsOf(items), ...shortcuts }),
      release: (reason) => this.#closing ??= this.#close(reason),
      next: () => {
        // An abort also cuts off the items that have arrived already.
        const signal = this.#child?.job.settings.signal;
        if (signal?.aborted) this.#child!.stop({ kind: "abort", reason: signal.reason });
        const step = signal?.aborted ? END : items.take();
        return step === END ? this.#awaitSuccess<T>() : step;
      },
    });
  }

  /** Starts the child now. */
  begin(): void {
    const started = this.#start();
    if (started instanceof Child) this.#child = started;
    else this.#starting = started.then((child) => this.#child = child);
  }

  #awaitSuccess<T>(): Move<T> {
    const child = this.#child!;
    child.wiring.joinedStderr?.dismiss();
    return later<T, void>(this.#keepAlive.during(child.success()), () => END);
  }

  async #close(reason: unknown): Promise<void> {
    this.#keepAlive.end();
    if (!this.hasStarted) return await dropInput({ stdin: this.#stdin });
    if (!this.#child) await (reason === READER_FINISHED ? this.#starting : this.#starting!.catch(ignore));
    const child = this.#child;
    if (!child) return;
    child.holdScript(true);
    child.wiring.joinedStderr?.dismiss();
    // Its reader has gone, and it must not block on a full pipe as it tidies up.
    if (child.sharesStdout && reason !== READER_FINISHED) child.stdout!.divert(ignore);
    if (child.job.settings.lingerMs === undefined) {
      await (reason === READER_FINISHED ? linger(child, reason) : child.leave(reason));
    } else if (reason === READER_FINISHED || reason === undefined) await abortOnInterrupt(child, linger(child, reason));
    else await child.leave(reason);
  }
}
