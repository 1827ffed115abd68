// Notices that an error is about to end the script. Deno fires no `unload` then.

import { tell } from "./tell.ts";

/** Gets the error that nothing has caught. It may give an object for Deno to print in its place. */
export type FatalHandler = (error: unknown) => object | void;

const EVENTS = ["unhandledrejection", "error"];
const handlers = new Set<FatalHandler>();

/** Calls `handler` before an uncaught error ends the script. Returns the function that undoes this. */
export function whenFatal(handler: FatalHandler): () => void {
  if (handlers.size === 0) { for (const name of EVENTS) addEventListener(name, watch); }
  handlers.add(handler);
  return () => {
    handlers.delete(handler);
    if (handlers.size === 0) { for (const name of EVENTS) removeEventListener(name, watch); }
  };
}

/**
 * A listener that runs after this one may still handle the error, and no listener can ask to be last. So the verdict
 * is taken when Deno itself reads `defaultPrevented`, after the last listener.
 */
function watch(event: Event): void {
  const error: unknown = event instanceof ErrorEvent ? event.error : (event as PromiseRejectionEvent).reason;
  Object.defineProperty(event, "defaultPrevented", {
    configurable: true,
    get(): boolean {
      const prevented: boolean = Reflect.get(Event.prototype, "defaultPrevented", event);
      if (!prevented && event.eventPhase === Event.NONE && !nodeStyleHandlerExists(event)) {
        Reflect.deleteProperty(event, "defaultPrevented");
        const standIn = [...handlers].map((handler) => handler(error)).find(Boolean);
        if (standIn) throw standIn;
      }
      return prevented;
    },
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
  if (ending.message !== undefined) tell(ending.message);
  Deno.exit(ending.code);
}

/** Marks an error so that, if nothing catches it, the script prints only `message` and exits with `code`. */
export function quietIfUncaught<E extends object>(error: E, code: number, message?: string): E {
  quietEndings.set(error, { code, message });
  whenFatal(endQuietly);
  return error;
}
