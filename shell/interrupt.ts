// Lets a forked task be stopped even where it passes no signal on. Streams, commands and sleeps announce themselves
// to the task that they run in.

import { Cursor, later, WAIT } from "./cursor.ts";
import { turn } from "./pace.ts";

/** Ends one running operation, which then throws `reason`. */
export type Interrupt = (reason: unknown) => void;
/** Says that an operation is over, and whether any interruption of it went unnoticed because it came too late. */
export type Release = (unnoticed: boolean) => void;
/** Follows the operations of a task. */
export interface Supervisor {
  /** Takes note of a running operation. One that `encloses` others, as a stream does, may end by their interruption. */
  watch(interrupt: Interrupt, encloses: boolean): Release;
  /** Runs work that needs an interruption of its own. */
  branch<R>(work: () => R): R;
}

let findSupervisor: () => Supervisor | undefined = () => undefined;

/** Says how to find the supervisor of the calling code. */
export function setSupervisorLookup(lookup: () => Supervisor | undefined): void {
  findSupervisor = lookup;
}

/** Announces an operation to the calling task's supervisor, if there is one. `interrupt` may be called at once. */
export function supervise(interrupt: Interrupt): Release | undefined {
  return findSupervisor()?.watch(interrupt, false);
}

/** Calls a callback that runs beside others, so that an interruption which one of them gets is not lost to the rest. */
export function inBranch<R>(work: () => R): R {
  const supervisor = findSupervisor();
  return supervisor ? supervisor.branch(work) : work();
}

// An interruption is thrown one turn of the event loop late. Once one has been thrown, the task counts as cleaning up
// and is left alone, and operations that start together, as in `Promise.all`, must all be interrupted before that.

/** Waits for `work`, unless the calling task is interrupted first. */
export function supervised<T>(work: Promise<T>): Promise<T> {
  const supervisor = findSupervisor();
  if (!supervisor) return work;
  return new Promise((resolve, reject) => {
    let interrupted = false;
    const release = supervisor.watch(async (reason) => {
      interrupted = true;
      await turn();
      release(false);
      reject(reason);
    }, false);
    const settle = <V>(pass: (value: V) => void) => (value: V): void => {
      if (interrupted) return;
      release(true);
      pass(value);
    };
    work.then(settle(resolve), settle(reject));
  });
}

/** Makes a cursor throw when the calling task is interrupted. Outside a task it is the same cursor. */
export function interruptible<T>(source: Cursor<T>): Cursor<T> {
  let stopped: { reason: unknown } | undefined;
  let wake: (() => void) | undefined;
  const release = findSupervisor()?.watch((reason) => {
    stopped = { reason };
    wake?.();
  }, true);
  if (!release) return source;
  let delivered = false;
  const deliver = (): never => {
    delivered = true;
    throw stopped!.reason;
  };
  return new Cursor<T>({
    source,
    release: () => release(!delivered),
    pure: true,
    next() {
      if (stopped) return later(turn(), deliver);
      const step = source.take();
      return step === WAIT ? later(new Promise<void>((resolve) => source.wait().then(wake = resolve))) : step;
    },
  });
}
