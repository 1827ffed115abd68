// Says how an uncaught error is to be shown where Deno's way does not help: that would quote a line of the library's,
// and give neither of the two messages in a `SuppressedError`.

import { mask } from "../secret.ts";
import { allFrames, framesToShow, scriptFrames, type Site } from "./site.ts";

/** An error that is thrown again and again must not gather places without end. */
const MOST_SITES = 4;
/** A chain of causes may be a loop. */
const MOST_CAUSES = 5;

/** For each error, the places in the script that led to it, the most exact first. */
const sitesOf = new WeakMap<Error, Site[]>();

/** Notes a further place that led to an error. Its own stack counts as the first. */
export function addSite(error: Error, site: Site): void {
  const sites = sitesOf.get(error) ?? [error];
  if (sites.length < MOST_SITES) sitesOf.set(error, [...sites, site]);
}

function isSuppressed(error: unknown): error is SuppressedError {
  return error instanceof Error && error.name === "SuppressedError" && "suppressed" in error;
}

function holdsSuppressed(error: unknown, depth: number = 0): boolean {
  if (isSuppressed(error)) return true;
  return error instanceof Error && depth < MOST_CAUSES && holdsSuppressed(error.cause, depth + 1);
}

/** Whether the library threw it. An error of the script's own that only passed through a stream is left to Deno. */
function isFromLibrary(error: unknown): boolean {
  if (!(error instanceof Error) || !sitesOf.has(error)) return false;
  const [top] = String(error.stack).match(/^\s+at .*/m) ?? [];
  return scriptFrames({ stack: top }).length === 0;
}

/** An error and what it holds, with the script's frames. With `keepsStack`, the library's are shown too. */
export function describeError(error: unknown, keepsStack: boolean = false): string {
  const describe = (error: unknown, depth: number): string => {
    if (isSuppressed(error)) {
      return `${describe(error.suppressed, depth)}\nIts disposal failed too: ${describe(error.error, depth)}`;
    }
    if (!(error instanceof Error)) return Deno.inspect(error);
    const frames = new Set([...keepsStack ? allFrames(error) : [], ...framesToShow(sitesOf.get(error) ?? [error])]);
    const causes = depth < MOST_CAUSES ? causesOf(error) : [];
    return [String(error), ...frames, ...causes.map((cause) => `Caused by: ${describe(cause, depth + 1)}`)].join("\n");
  };
  return mask(describe(error, 0));
}

function causesOf(error: Error): unknown[] {
  const gathered = error instanceof AggregateError ? error.errors.slice(0, MOST_CAUSES) : [];
  return [...gathered, ...error.cause === undefined ? [] : [error.cause]];
}

/** An error, and all those that led to it. */
export function chainOf(error: unknown): unknown[] {
  const chain = new Set([error]);
  for (const link of chain) {
    const inner = isSuppressed(link) ? [link.suppressed, link.error] : link instanceof Error ? causesOf(link) : [];
    for (const each of inner) chain.add(each);
  }
  return [...chain];
}

/** An object for Deno to print in place of an uncaught error, if that needs one. A worker's goes to its parent. */
export function replacementFor(error: unknown): object | undefined {
  if ("WorkerGlobalScope" in globalThis || !(holdsSuppressed(error) || isFromLibrary(error))) return undefined;
  const text = describeError(error);
  return { [Symbol.for("Deno.customInspect")]: () => text };
}
