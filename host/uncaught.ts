// Notices that an error is about to end the script. Deno fires no `unload` then.

import { tell } from "./screen.ts";
import { mask } from "./secret.ts";

/** Gets the error that nothing has caught. It may give an object for Deno to print in its place. */
export type FatalHandler = (error: unknown) => object | void;

const EVENTS = ["unhandledrejection", "error"];
const handlers = new Set<FatalHandler>();

/** From now on, calls `handler` before an uncaught error ends the script. */
export function whenFatal(handler: FatalHandler): void {
  if (handlers.size === 0) { for (const name of EVENTS) addEventListener(name, watch); }
  handlers.add(handler);
}

/** A listener that runs after this one may still handle the error, and no listener can ask to be last. */
function watch(event: Event): void {
  const error: unknown = event instanceof ErrorEvent ? event.error : (event as PromiseRejectionEvent).reason;
  if (!tellsOfLastListener()) return takeOver(event, error);
  afterLastListener(event, (prevented) => {
    const standIn = prevented || nodeStyleHandlerExists(event) ? undefined : runHandlers(error);
    if (standIn) throw standIn;
  });
}

function runHandlers(error: unknown): object | void {
  return [...handlers].map((handler) => handler(error)).find(Boolean);
}

/** Deno reads `defaultPrevented` at the end of a dispatch, which no standard promises. */
function afterLastListener(event: Event, then: (prevented: boolean) => void): void {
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
function tellsOfLastListener(): boolean {
  const target = new EventTarget();
  let told = false;
  target.addEventListener("probe", (event) => afterLastListener(event, () => told = true));
  target.dispatchEvent(new Event("probe", { cancelable: true }));
  return told;
}

/** The way that needs only standard events: keeps Deno from ending the script, and ends it if no listener objects. */
function takeOver(event: Event, error: unknown): void {
  // A worker's error must go on to its parent.
  if (event.defaultPrevented || nodeStyleHandlerExists(event) || "WorkerGlobalScope" in globalThis) return;
  let handled = false;
  event.preventDefault();
  event.preventDefault = () => void (handled = true);
  queueMicrotask(() => {
    if (handled) return;
    tell(`error: Uncaught ${Deno.inspect(runHandlers(error) ?? error)}`);
    Deno.exit(1);
  });
}

function nodeStyleHandlerExists(event: Event): boolean {
  const { process } = globalThis as { process?: { listenerCount(name: string): number } };
  const names = event.type === "error" ? ["uncaughtException"] : ["uncaughtException", "unhandledRejection"];
  return names.some((name) => process?.listenerCount(name));
}

const quietEndings = new WeakMap<object, { code: number; message?: string }>();

function endQuietly(error: unknown): void {
  const ending = quietEndings.get(error as object);
  if (!ending) return;
  if (ending.message !== undefined) tell(mask(ending.message));
  Deno.exit(ending.code);
}

/** Marks an error so that, if nothing catches it, the script prints only `message` and exits with `code`. */
export function quietIfUncaught<E extends object>(error: E, code: number, message?: string): E {
  quietEndings.set(error, { code, message });
  whenFatal(endQuietly);
  return error;
}
