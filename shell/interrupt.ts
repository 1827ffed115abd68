// Lets a forked task be stopped even where it passes no signal on. Streams, commands and sleeps announce themselves
// to the task that they run in.

import { Cursor, later, WAIT } from "./cursor.ts";

/** Ends one running operation, which then throws `reason`. */
export type Interrupt = (reason: unknown) => void;
/** Takes note of a running operation, and returns the function to call when it is over. */
export type Supervisor = (interrupt: Interrupt) => () => void;

let findSupervisor: () => Supervisor | undefined = () => undefined;

/** Says how to find the supervisor of the calling code. */
export function setSupervisorLookup(lookup: () => Supervisor | undefined): void {
  findSupervisor = lookup;
}

/** Announces an operation to the calling task's supervisor, if there is one. `interrupt` may be called at once. */
export function supervise(interrupt: Interrupt): (() => void) | undefined {
  return findSupervisor()?.(interrupt);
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
  return new Cursor<T>({
    source,
    release,
    pure: true,
    next() {
      if (stopped) throw stopped.reason;
      const step = source.take();
      return step === WAIT ? later(new Promise<void>((resolve) => source.wait().then(wake = resolve))) : step;
    },
  });
}
