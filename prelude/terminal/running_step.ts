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
  perWorld,
  prepareContexts,
  world,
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
let isPrinting = false;

/** The steps that are running. */
interface Steps {
  readonly running: Set<RunningStep>;
  /** Those that are in no other. */
  readonly outermost: Set<RunningStep>;
  /** Those whose start has not been printed. */
  readonly unannounced: Set<RunningStep>;
  stopWatchingForEnd?: () => void;
}

const steps = perWorld((): Steps => {
  const unannounced = new Set<RunningStep>();
  occupy({
    makeWay(): void {
      if (!isPrinting) { for (const step of unannounced) step.announce(); }
    },
  });
  return { running: new Set(), outermost: new Set(), unannounced };
});

class RunningStep implements StatusLine {
  readonly hidesForChild = true;
  readonly #steps = steps();
  readonly parent: RunningStep | undefined = this.#enclosing();
  readonly #label: string;
  readonly #indent: string = this.parent ? `${this.parent.#indent}  ` : "";
  readonly #start = world().elapsed();
  readonly #hide?: () => void;
  readonly #children = new Set<RunningStep>();
  /** The running steps with the same parent, this one included. */
  readonly #siblings: Set<RunningStep> = this.parent ? this.parent.#children : this.#steps.outermost;
  /** Whether it has run beside another with the same parent, so that indenting cannot say whose a nested step is. */
  #ranInParallel = false;

  constructor(label: string) {
    this.#label = label;
    this.#siblings.add(this);
    // The second marks the first, and later ones need only mark themselves.
    if (this.#siblings.size === 2) { for (const sibling of this.#siblings) sibling.#ranInParallel = true; }
    this.#ranInParallel = this.#siblings.size > 1;
    this.#steps.running.add(this);
    this.#steps.unannounced.add(this);
    if (!canDraw() || isLent()) this.announce();
    if (!canDraw()) return;
    this.#hide = showStatus(this);
    // The work may block, and so hold up the timer.
    redrawIfFew();
  }

  render(columns: number): string {
    const elapsed = world().elapsed() - this.#start;
    const frame = paint(cyan, FRAMES[Math.floor(elapsed / FRAME_MS) % FRAMES.length]);
    const time = elapsed < 1000 ? "" : ` ${duration(elapsed, 0)}`;
    const label = clipped(displayable(this.#label), columns - this.#indent.length - time.length - 3);
    return `${this.#indent}${frame} ${label}${paint(dim, time)}`;
  }

  /** Prints that the step has begun, unless that has been said. */
  announce(): void {
    if (!this.#steps.unannounced.delete(this)) return;
    this.#say(canDraw() ? `${paint(cyan, "▸")} ${this.#name()}` : `${this.#name()} ...`);
  }

  finish(outcome: Outcome): void {
    const { running, unannounced } = this.#steps;
    for (const set of [running, unannounced, this.#siblings]) set.delete(this);
    if (running.size === 0) {
      this.#steps.stopWatchingForEnd?.();
      this.#steps.stopWatchingForEnd = undefined;
    }
    this.#hide?.();
    const time = duration(world().elapsed() - this.#start, 1);
    const result = outcome === "done" ? `done in ${time}` : `${outcome} after ${time}`;
    if (!canDraw()) return this.#say(`${this.#name()}: ${result}`);
    const sign = outcome === "done" ? paint(green, "✓") : paint(red, "✗");
    this.#say(`${sign} ${this.#name()} ${paint(dim, `(${outcome === "done" ? time : result})`)}`);
  }

  /** A step around a rehearsal is no step of the rehearsed script's. */
  #enclosing(): RunningStep | undefined {
    const step = enclosing.getStore();
    return step && step.#steps === this.#steps ? step : undefined;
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

/** Reports every running step as stopped, the newest first. */
function stopAll(): void {
  for (const step of [...steps().running].reverse()) step.finish("stopped");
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
  steps().stopWatchingForEnd ??= atAbruptEnd({ now: stopAll, passive: true });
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
