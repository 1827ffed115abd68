// Keeps `exit` and `die` from ending the tests when they are called where no promise of the rehearsal can catch them, as
// in a timer's callback.

const handlers = new WeakMap<object, () => void>();

/** Has `handle` called, in place of the process ending, if nothing catches an error. */
export function whenUncaught(error: Error, handle: () => void): void {
  handlers.set(error, handle);
  // They stay, since such a callback can come after its rehearsal. Adding a listener again does nothing.
  addEventListener("error", intercept);
  addEventListener("unhandledrejection", intercept);
}

function intercept(event: Event): void {
  const handle = handlers.get(event instanceof ErrorEvent ? event.error : (event as PromiseRejectionEvent).reason);
  if (!handle) return;
  event.preventDefault();
  handle();
}
