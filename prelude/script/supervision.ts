// Interrupts what a forked task runs. Each branch of the task is interrupted until it has thrown once, and is then left
// to tidy up.

import { type Context, newContext } from "../../host/runtime.ts";
import { type Interrupt, type Release, setSupervisorLookup, type Supervisor } from "../../shell/interrupt.ts";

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
export class Supervision {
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
