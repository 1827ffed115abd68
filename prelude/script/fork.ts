// Tasks that run beside the script, and are stopped at the end of their scope.

import { atAbruptEnd, blame, type Context, mask, newContext, siteOfCaller, tell } from "../../host/mod.ts";
import {
  after,
  checkArity,
  checkFunction,
  ignore,
  type Interrupt,
  refuse,
  type Release,
  setSupervisorLookup,
  supervised,
  type Supervisor,
} from "../../shell/mod.ts";

// Interrupts what a forked task runs. Each branch of the task is interrupted until it has thrown once, and is then left
// to tidy up.

let context: Context<Supervisor> | undefined;

function runUnder<R>(supervisor: Supervisor, work: () => R): R {
  if (!context) {
    const made = context = newContext<Supervisor>();
    setSupervisorLookup(() => made.getStore());
  }
  return context.run(supervisor, work);
}

/** The task's function, or one call of a callback that runs beside others. */
interface Branch {
  isTidying: boolean;
  /** How many of its operations have been interrupted and are not over. */
  ending: number;
  /** How many of them have thrown the interruption. */
  thrown: number;
}

/** The operations of one task. `signal` holds the reason that they throw. */
class Supervision {
  readonly #signal: AbortSignal;
  readonly #running = new Map<Interrupt, Branch>();
  readonly #trunk: Branch = { isTidying: false, ending: 0, thrown: 0 };
  #isStopping = false;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  /** Calls the task's function. */
  run<R>(work: () => R): R {
    return runUnder(this.#supervisorOf(this.#trunk), work);
  }

  /** Interrupts whatever runs, and whatever starts from now on. */
  stop(): void {
    this.#isStopping = true;
    this.#interrupt([...this.#running.keys()]);
  }

  /** Notes the operations that are under way, and returns the function that interrupts those alone. */
  noteUnderWay(): () => void {
    const underWay = [...this.#running.keys()];
    return () => this.#interrupt(underWay);
  }

  /**
   * Follows the end of the task's function by its interruption. If only one operation threw that, the code which got it
   * has finished, and what still runs, as the rest of a `Promise.all` does, is not tidying up.
   */
  stopStrays(): void {
    if (this.#trunk.thrown === 1 && this.#trunk.ending === 0) this.#stopAgain(this.#trunk);
  }

  #supervisorOf(branch: Branch): Supervisor {
    return {
      watch: (interrupt, encloses) => this.#watch(branch, interrupt, encloses),
      branch: (work) => runUnder(this.#supervisorOf({ isTidying: branch.isTidying, ending: 0, thrown: 0 }), work),
    };
  }

  #watch(branch: Branch, interrupt: Interrupt, encloses: boolean): Release {
    this.#running.set(interrupt, branch);
    if (this.#isStopping && !branch.isTidying) this.#interrupt([interrupt]);
    return (unnoticed) => {
      if (this.#running.delete(interrupt)) return;
      branch.ending--;
      if (!unnoticed) {
        branch.thrown++;
        branch.isTidying = true;
      } else if (!encloses) this.#stopAgain(branch);
    };
  }

  #stopAgain(branch: Branch): void {
    if (!this.#isStopping) return;
    branch.isTidying = false;
    this.#interrupt([...this.#running].flatMap(([interrupt, owner]) => owner === branch ? [interrupt] : []));
  }

  #interrupt(operations: readonly Interrupt[]): void {
    for (const interrupt of operations) {
      const branch = this.#running.get(interrupt);
      if (!branch) continue;
      this.#running.delete(interrupt);
      branch.ending++;
      interrupt(this.#signal.reason);
    }
  }
}

/** How long a task that takes the signal has to stop what it was doing, before that is stopped for it. */
const COOPERATION_MS = 1000;

/** Work that runs beside the script until the end of an `await using` scope. */
export interface Task<T> extends AsyncDisposable {
  /** Settles with the work. Reading this makes a failure the reader's to handle, as `wait` does. */
  readonly result: Promise<T>;
}

class ForkedTask<T> implements Task<T> {
  readonly #abort = new AbortController();
  readonly #site = siteOfCaller();
  readonly #result: Promise<T>;
  readonly #takesSignal: boolean;
  readonly #supervision = new Supervision(this.#abort.signal);
  #observed = false;
  #withdrawReport?: () => void;

  constructor(work: (signal: AbortSignal) => T | PromiseLike<T>) {
    this.#takesSignal = work.length > 0;
    this.#result = this.#supervision.run(async () => await work(this.#abort.signal));
    this.#result.catch((error) => {
      if (!this.#observed) this.#withdrawReport = atAbruptEnd({ now: () => reportUnobserved(error) });
    });
  }

  get result(): Promise<T> {
    this.#observed = true;
    this.#withdrawReport?.();
    return this.#result;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const wasObserved = this.#observed;
    const stopUnderWay = this.#supervision.noteUnderWay();
    if (!this.#abort.signal.aborted) this.#abort.abort(new DOMException("The task's scope has ended", "AbortError"));
    if (!this.#takesSignal) this.#supervision.stop();
    const cancel = this.#takesSignal ? after(COOPERATION_MS, stopUnderWay) : ignore;
    try {
      await this.result;
    } catch (error) {
      const { reason } = this.#abort.signal;
      if (error === reason || (error as Error | undefined)?.cause === reason) this.#supervision.stopStrays();
      else if (!wasObserved) throw blame(error, this.#site);
    } finally {
      cancel();
    }
  }
}

function reportUnobserved(error: unknown): void {
  tell(`error: a forked task failed, and was neither waited for nor disposed of: ${mask(Deno.inspect(error))}`);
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
  checkArity("fork", arguments, 1, "to pass arguments, write fork(() => work(a, b))");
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
  checkArity("wait", arguments, 1, "for several tasks, write Promise.all(tasks.map(wait))");
  return await supervised(task.result);
}
