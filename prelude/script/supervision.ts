// Interrupts what a forked task runs. Each branch of the task is interrupted until it has thrown once. After that it
// is left alone, so that its `finally` blocks can run commands.

import { type Context, newContext } from "../../host/mod.ts";
import { type Interrupt, type Release, setSupervisorLookup, type Supervisor } from "../../shell/mod.ts";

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
  /** Whether it has thrown the interruption, and may now run what it likes. */
  isCleaningUp: boolean;
  /** How many of its operations have been interrupted and are not over. */
  ending: number;
  /** How many of them have thrown the interruption. */
  thrown: number;
}

/** The operations of one task. `signal` holds the reason that they throw. */
export class Supervision {
  readonly #signal: AbortSignal;
  readonly #running = new Map<Interrupt, Branch>();
  readonly #main: Branch = { isCleaningUp: false, ending: 0, thrown: 0 };
  #isStopping = false;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  /** Calls the task's function. */
  run<R>(work: () => R): R {
    return runUnder(this.#supervisorOf(this.#main), work);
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
   * To be called when the task's function has ended by the interruption. If only one operation threw that, its clean-up
   * is over too. So whatever still runs, such as the rest of a `Promise.all`, is no clean-up, and is stopped.
   */
  stopLeftovers(): void {
    if (this.#main.thrown === 1 && this.#main.ending === 0) this.#stopAgain(this.#main);
  }

  #supervisorOf(branch: Branch): Supervisor {
    return {
      watch: (interrupt, encloses) => this.#watch(branch, interrupt, encloses),
      branch: (work) => runUnder(this.#supervisorOf({ isCleaningUp: branch.isCleaningUp, ending: 0, thrown: 0 }), work),
    };
  }

  #watch(branch: Branch, interrupt: Interrupt, encloses: boolean): Release {
    this.#running.set(interrupt, branch);
    if (this.#isStopping && !branch.isCleaningUp) this.#interrupt([interrupt]);
    return (unnoticed) => {
      if (this.#running.delete(interrupt)) return;
      branch.ending--;
      if (!unnoticed) {
        branch.thrown++;
        branch.isCleaningUp = true;
      } else if (!encloses) this.#stopAgain(branch);
    };
  }

  #stopAgain(branch: Branch): void {
    if (!this.#isStopping) return;
    branch.isCleaningUp = false;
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
