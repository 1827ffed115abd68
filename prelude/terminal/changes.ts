// Sees to it that whatever the script changes in the terminal is put back.

import { atAbruptEnd, maySignalItself, tried } from "../../host/mod.ts";

/** Listens for a signal where the system has it, and returns the function that stops. */
export function listenToSignal(signal: Deno.Signal, listener: () => void): () => void {
  tried(() => Deno.addSignalListener(signal, listener));
  return () => void tried(() => Deno.removeSignalListener(signal, listener));
}

/**
 * Makes a change to the terminal, and returns the function that undoes it. It is also undone if the script ends or is
 * suspended, and made again if the script then goes on.
 */
export function changeTerminal(make: () => void, undo: () => void): () => void {
  let release: (() => void) | undefined;
  let retry: ReturnType<typeof setTimeout> | undefined;
  const leave = (): void => {
    if (!release) return;
    tried(undo);
    release();
    release = undefined;
  };
  const enter = (): void => {
    leave();
    release = atAbruptEnd({
      now() {
        leave();
        // A script with its own signal listener may go on, and then needs the change again.
        Deno.unrefTimer(retry = setTimeout(enter));
      },
    });
    make();
  };
  const suspend = (): void => {
    leave();
    Deno.kill(Deno.pid, "SIGSTOP");
  };
  const listeners = [
    listenToSignal("SIGCONT", enter),
    ...maySignalItself() ? [listenToSignal("SIGTSTP", suspend)] : [],
  ];
  enter();
  return () => {
    clearTimeout(retry);
    leave();
    for (const stop of listeners.splice(0)) stop();
  };
}
