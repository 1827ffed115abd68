// Tasks that run beside the script, and are stopped at the end of their scope.

import { atAbruptEnd, blame, mask, siteOfCaller, tell, world } from "../../host/mod.ts";
import { after, checkArity, checkFunction, ignore, refuse, supervised } from "../../shell/mod.ts";
import { Supervision } from "./supervision.ts";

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
      if (error === reason || (error as Error | undefined)?.cause === reason) this.#supervision.stopLeftovers();
      else if (!wasObserved) throw blame(error, this.#site);
    } finally {
      cancel();
    }
  }
}

function reportUnobserved(error: unknown): void {
  tell(`error: a forked task failed, and was neither waited for nor disposed of: ${mask(Deno.inspect(error))}`);
  world().exitCode ||= 1;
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
