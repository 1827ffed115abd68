// Reports steps. A log gets a line at the start and one at the end. On a terminal a spinner stands for the first,
// which is printed only if other output needs it as a heading.

import { cyan, dim, green, red } from "@std/fmt/colors";
import {
  atAbruptEnd,
  canDraw,
  deliverSignals,
  endingBySignal,
  isLent,
  makeWay,
  newContext,
  occupy,
  prepareContexts,
} from "../../host/mod.ts";
import { ProcFailed } from "../../process/mod.ts";
import { clipped } from "./cells.ts";
import { displayable, freshLine, paint, print } from "./drawing.ts";
import { redrawIfFew, showStatus, type StatusLine } from "./status_lines.ts";

const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const FRAME_MS = 100;

type Outcome = "done" | "failed" | "stopped";

await prepareContexts();
const enclosing = newContext<RunningStep>();
const running = new Set<RunningStep>();
/** The running steps that are in no other. */
const outermost = new Set<RunningStep>();
/** The running steps whose start has not been printed. */
const unannounced = new Set<RunningStep>();
let stopWatchingForEnd: (() => void) | undefined;
let isPrinting = false;

class RunningStep implements StatusLine {
  readonly hidesForChild = true;
  readonly parent = enclosing.getStore();
  readonly #label: string;
  readonly #indent: string = this.parent ? `${this.parent.#indent}  ` : "";
  readonly #start = performance.now();
  readonly #hide?: () => void;
  readonly #children = new Set<RunningStep>();
  /** The running steps with the same parent, this one included. */
  readonly #siblings: Set<RunningStep> = this.parent ? this.parent.#children : outermost;
  /** Whether it has run beside another with the same parent, so that indenting cannot say whose a nested step is. */
  #ranInParallel = false;

  constructor(label: string) {
    this.#label = label;
    this.#siblings.add(this);
    // The second marks the first, and later ones need only mark themselves.
    if (this.#siblings.size === 2) { for (const sibling of this.#siblings) sibling.#ranInParallel = true; }
    this.#ranInParallel = this.#siblings.size > 1;
    running.add(this);
    unannounced.add(this);
    if (!canDraw() || isLent()) this.announce();
    if (!canDraw()) return;
    this.#hide = showStatus(this);
    // The work may block, and so hold up the timer.
    redrawIfFew();
  }

  render(columns: number): string {
    const elapsed = performance.now() - this.#start;
    const frame = paint(cyan, FRAMES[Math.floor(elapsed / FRAME_MS) % FRAMES.length]);
    const time = elapsed < 1000 ? "" : ` ${duration(elapsed, 0)}`;
    const label = clipped(displayable(this.#label), columns - this.#indent.length - time.length - 3);
    return `${this.#indent}${frame} ${label}${paint(dim, time)}`;
  }

  /** Prints that the step has begun, unless that has been said. */
  announce(): void {
    if (!unannounced.delete(this)) return;
    this.#say(canDraw() ? `${paint(cyan, "▸")} ${this.#name()}` : `${this.#name()} ...`);
  }

  finish(outcome: Outcome): void {
    for (const steps of [running, unannounced, this.#siblings]) steps.delete(this);
    if (running.size === 0) {
      stopWatchingForEnd?.();
      stopWatchingForEnd = undefined;
    }
    this.#hide?.();
    const time = duration(performance.now() - this.#start, 1);
    const result = outcome === "done" ? `done in ${time}` : `${outcome} after ${time}`;
    if (!canDraw()) return this.#say(`${this.#name()}: ${result}`);
    const sign = outcome === "done" ? paint(green, "✓") : paint(red, "✗");
    this.#say(`${sign} ${this.#name()} ${paint(dim, `(${outcome === "done" ? time : result})`)}`);
  }

  #name(): string {
    const { parent } = this;
    return (parent && parent.#needsNaming() ? `${parent.#name()} > ` : "") + displayable(this.#label);
  }

  #needsNaming(): boolean {
    return this.#ranInParallel || (this.parent !== undefined && this.parent.#needsNaming());
  }

  #say(line: string): void {
    this.parent?.announce();
    isPrinting = true;
    try {
      makeWay();
    } finally {
      isPrinting = false;
    }
    print(`${canDraw() ? freshLine() : ""}${this.#indent}${line}\n`);
  }
}

occupy({
  makeWay() {
    if (!isPrinting) { for (const step of unannounced) step.announce(); }
  },
});

/** Reports every running step as stopped, the newest first. */
function stopAll(): void {
  for (const step of [...running].reverse()) step.finish("stopped");
}

function duration(ms: number, decimals: number): string {
  const seconds = Math.floor(ms / 1000);
  if (seconds < 60) return `${(Math.floor(ms / 1000 * 10 ** decimals) / 10 ** decimals).toFixed(decimals)}s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}m ${seconds % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** Runs work as a step, within the step of the calling code if that has one. */
export async function runStep<T>(label: string, work: () => T | PromiseLike<T>): Promise<T> {
  const step = new RunningStep(label);
  // It is passive, since listening for signals just to print a last line would delay Ctrl-C in work that blocks.
  stopWatchingForEnd ??= atAbruptEnd({ now: stopAll, passive: true });
  let outcome: Outcome = "done";
  try {
    // The await is inside, since it is what runs a command that `work` returns.
    return await enclosing.run(step, async () => await work());
  } catch (error) {
    const reason = error instanceof ProcFailed && error.aborted ? error.cause : error;
    outcome = (reason as Error | undefined)?.name === "AbortError" ? "stopped" : "failed";
    throw error;
  } finally {
    if (canDraw()) await deliverSignals();
    await endingBySignal();
    step.finish(outcome);
  }
}
