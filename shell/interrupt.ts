// Lets a forked task be stopped even where it passes no signal on. Streams, commands and sleeps announce themselves
// to the task that they run in.

import { Cursor, later, WAIT } from "./cursor.ts";

/** Ends one running operation, which then throws `reason`. */
export type Interrupt = (reason: unknown) => void;
/** Says that an operation is over, and whether any interruption of it went unnoticed because it came too late. */
export type Release = (unnoticed: boolean) => void;
/** Takes note of a running operation. */
export type Supervisor = (interrupt: Interrupt) => Release;

let findSupervisor: () => Supervisor | undefined = () => undefined;

/** Says how to find the supervisor of the calling code. */
export function setSupervisorLookup(lookup: () => Supervisor | undefined): void {
  findSupervisor = lookup;
}

/** Announces an operation to the calling task's supervisor, if there is one. `interrupt` may be called at once. */
export function supervise(interrupt: Interrupt): Release | undefined {
  return findSupervisor()?.(interrupt);
}

/** Waits for `work`, unless the calling task is interrupted first. */
export function supervised<T>(work: Promise<T>): Promise<T> {
  const supervisor = findSupervisor();
  if (!supervisor) return work;
  return new Promise((resolve, reject) => {
    let delivered = false;
    const release = supervisor((reason) => {
      delivered = true;
      reject(reason);
    });
    work.finally(() => release(!delivered)).then(resolve, reject);
  });
}

/** Makes a cursor throw when the calling task is interrupted. Outside a task it is the same cursor. */
export function interruptible<T>(source: Cursor<T>): Cursor<T> {
  let stopped: { reason: unknown } | undefined;
  let wake: (() => void) | undefined;
  const release = supervise((reason) => {
    stopped = { reason };
    wake?.();
  });
  if (!release) return source;
  let delivered = false;
  return new Cursor<T>({
    source,
    release: () => release(!delivered),
    pure: true,
    next() {
      delivered = stopped !== undefined;
      if (stopped) throw stopped.reason;
      const step = source.take();
      return step === WAIT ? later(new Promise<void>((resolve) => source.wait().then(wake = resolve))) : step;
    },
  });
}
