// Runs code after the last listener of an event, which no standard offers. Deno reads `defaultPrevented` once at the
// end of a dispatch, so a getter in its place is called at just that time. `tellsOfLastListener` is the probe.

/** Calls `then` when all the listeners have run, with whether one of them prevented the default. */
export function afterLastListener(event: Event, then: (prevented: boolean) => void): void {
  Object.defineProperty(event, "defaultPrevented", {
    configurable: true,
    get(): boolean {
      const prevented: boolean = Reflect.get(Event.prototype, "defaultPrevented", event);
      if (event.eventPhase === Event.NONE) {
        Reflect.deleteProperty(event, "defaultPrevented");
        then(prevented);
      }
      return prevented;
    },
  });
}

/** Tries `afterLastListener` on an event that nobody else sees. */
export function tellsOfLastListener(): boolean {
  const target = new EventTarget();
  let told = false;
  target.addEventListener("probe", (event) => afterLastListener(event, () => told = true));
  target.dispatchEvent(new Event("probe", { cancelable: true }));
  return told;
}
