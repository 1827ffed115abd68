import { atAbruptEnd } from "../../host/cleanup.ts";
import { type Context, newContext } from "../../host/scope.ts";
import { checkFunction, refuse } from "../../shell/checks.ts";
import { ignore } from "../../shell/cursor.ts";
import { type Interrupt, setSupervisorLookup, supervised, type Supervisor } from "../../shell/interrupt.ts";
import { after } from "../../shell/pace.ts";

/** How long a task that takes the signal has to stop what it was doing, before that is stopped for it. */
const COOPERATION_MS = 1000;

/** Work that runs beside the script until the end of an `await using` scope. */
export interface Task<T> extends AsyncDisposable {
  /** Settles with the work. Reading this makes a failure the reader's to handle, as `wait` does. */
  readonly result: Promise<T>;
}

let context: Context<Supervisor> | undefined;

function taskContext(): Context<Supervisor> {
  if (!context) {
    const made = context = newContext<Supervisor>();
    setSupervisorLookup(() => made.getStore());
  }
  return context;
}

class ForkedTask<T> implements Task<T> {
  readonly #abort = new AbortController();
  readonly #result: Promise<T>;
  readonly #takesSignal: boolean;
  readonly #running = new Set<Interrupt>();
  /** Whether the task has yet to be interrupted. Once it has been, it may run commands to tidy up. */
  #interruptNext = false;
  #observed = false;
  #withdrawReport?: () => void;

  constructor(work: (signal: AbortSignal) => T | PromiseLike<T>) {
    this.#takesSignal = work.length > 0;
    this.#result = taskContext().run(this.#supervise, async () => await work(this.#abort.signal));
    this.#result.catch((error) => {
      if (!this.#observed) this.#withdrawReport = atAbruptEnd({ now: () => reportUnobserved(error) });
    });
  }

  get result(): Promise<T> {
    this.#observed = true;
    this.#withdrawReport?.();
    return this.#result;
  }

  readonly #supervise: Supervisor = (interrupt) => {
    this.#running.add(interrupt);
    if (this.#interruptNext) this.#interrupt([interrupt]);
    return (unnoticed) => {
      const wasInterrupted = !this.#running.delete(interrupt);
      if (wasInterrupted && unnoticed && !this.#takesSignal) this.#interruptAll();
    };
  };

  #interrupt(operations: Interrupt[]): void {
    this.#interruptNext = false;
    for (const interrupt of operations) if (this.#running.delete(interrupt)) interrupt(this.#abort.signal.reason);
  }

  #interruptAll(): void {
    if (this.#running.size === 0) this.#interruptNext = true;
    else this.#interrupt([...this.#running]);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const wasObserved = this.#observed;
    const underWay = [...this.#running];
    if (!this.#abort.signal.aborted) this.#abort.abort(new DOMException("The task's scope has ended", "AbortError"));
    if (!this.#takesSignal) this.#interruptAll();
    const cancel = this.#takesSignal ? after(COOPERATION_MS, () => this.#interrupt(underWay)) : ignore;
    try {
      await this.result;
    } catch (error) {
      const { reason } = this.#abort.signal;
      if (!wasObserved && error !== reason && (error as Error | undefined)?.cause !== reason) throw error;
    } finally {
      cancel();
    }
  }
}

function reportUnobserved(error: unknown): void {
  console.error("error: a forked task failed, and was neither waited for nor disposed of:", error);
  Deno.exitCode ||= 1;
}

/**
 * Starts work beside the script. When the `await using` scope ends, `signal` is aborted and the work is awaited. Work
 * that does not take the signal is stopped too: the stream, command or `sleep` that it is waiting for throws. A failure
 * of the work is thrown by `wait`, or else at the end of the scope.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, fork, stdout } from "@terrapin/shell";
 *
 * await using _log = fork(() => stdout($`tail -f server.log`));
 * await $`deno test`;
 * ```
 */
export function fork<T>(work: (signal: AbortSignal) => T | PromiseLike<T>): Task<T> {
  checkFunction("fork(() => work)", work);
  return new ForkedTask(work);
}

/**
 * Waits for a forked task, and gives its result or throws its error.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, dutree, fork, wait } from "@terrapin/shell";
 *
 * await using size = fork(() => dutree("assets"));
 * await $`make`;
 * console.log(await wait(size));
 * ```
 */
export async function wait<T>(task: Task<T>): Promise<T> {
  if (!(task instanceof ForkedTask)) refuse("wait", "a task from fork", task, "to pause, use sleep");
  return await supervised(task.result);
}
