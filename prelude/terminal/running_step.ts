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
import { redraw, showStatus, type StatusLine } from "./status_lines.ts";

const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const FRAME_MS = 100;

type Outcome = "done" | "failed" | "stopped";

await prepareContexts();
const enclosing = newContext<RunningStep>();
const running = new Set<RunningStep>();
let isPrinting = false;

class RunningStep implements StatusLine {
  readonly hidesForChild = true;
  readonly parent = enclosing.getStore();
  readonly #label: string;
  readonly #indent: string = this.parent ? `${this.parent.#indent}  ` : "";
  readonly #start = performance.now();
  readonly #hide?: () => void;
  #announced = false;
  /** Whether it has run beside another with the same parent, so that indenting cannot say whose a nested step is. */
  #ranInParallel = false;

  constructor(label: string) {
    this.#label = label;
    for (const other of running) if (other.parent === this.parent) other.#ranInParallel = this.#ranInParallel = true;
    running.add(this);
    if (!canDraw() || isLent()) this.announce();
    if (!canDraw()) return;
    this.#hide = showStatus(this);
    // The work may block, and so hold up the timer.
    redraw();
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
    if (this.#announced || !running.has(this)) return;
    this.#announced = true;
    this.#say(canDraw() ? `${paint(cyan, "▸")} ${this.#name()}` : `${this.#name()} ...`);
  }

  finish(outcome: Outcome): void {
    running.delete(this);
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
    if (!isPrinting) { for (const step of running) step.announce(); }
  },
});

function duration(ms: number, decimals: number): string {
  const seconds = Math.floor(ms / 1000);
  if (seconds < 60) return `${(Math.floor(ms / 1000 * 10 ** decimals) / 10 ** decimals).toFixed(decimals)}s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}m ${seconds % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** Runs work as a step, within the step of the calling code if that has one. */
export async function runStep<T>(label: string, work: () => T | PromiseLike<T>): Promise<T> {
  const step = new RunningStep(label);
  // A last line is no reason to hold signals back from work that blocks.
  const release = atAbruptEnd({ now: () => step.finish("stopped"), passive: true });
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
    release();
  }
}
