// Notices that an error is about to end the script. Deno fires no `unload` then.

import { afterLastListener, tellsOfLastListener } from "../deno/last_listener.ts";
import { tell } from "../screen.ts";
import { replacementFor } from "./display.ts";

/** Gets the error that nothing has caught. */
export type FatalHandler = (error: unknown) => void;

const handlers = new Set<FatalHandler>();
let isWatching = false;

/** From now on, shows an uncaught error in the way of `replacementFor`. */
export function watchForUncaught(): void {
  if (isWatching) return;
  isWatching = true;
  addEventListener("unhandledrejection", watch);
  addEventListener("error", watch);
}

/** From now on, calls `handler` before an uncaught error ends the script. */
export function whenFatal(handler: FatalHandler): void {
  watchForUncaught();
  handlers.add(handler);
}

/** A listener that runs after this one may still handle the error, and no listener can ask to be last. */
function watch(event: Event): void {
  const error: unknown = event instanceof ErrorEvent ? event.error : (event as PromiseRejectionEvent).reason;
  if (!tellsOfLastListener()) return takeOver(event, error);
  afterLastListener(event, (prevented) => {
    const replacement = prevented || nodeStyleHandlerExists(event) ? undefined : runHandlers(error);
    if (replacement) throw replacement;
  });
}

/** Calls the handlers, and gives what is to be shown in place of the error, if anything. */
function runHandlers(error: unknown): object | undefined {
  for (const handler of [...handlers]) handler(error);
  return replacementFor(error);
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
