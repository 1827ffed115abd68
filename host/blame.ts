// Makes an error point at the script's own line, and shows it that way if nothing catches it.

import { hook } from "../shell/cursor.ts";
import { mask } from "./secret.ts";
import { scriptFrames, type Site, siteOfCaller } from "./site.ts";
import { whenFatal } from "./uncaught.ts";
import { expectRun } from "./unrun.ts";

/** For each error, the places that it may be laid to, the most exact first. */
const sitesOf = new WeakMap<object, Site[]>();

/** Ties an error to a place in the script, unless its own stack or an earlier call names one. Gives the error. */
export function blame<E>(error: E, site: Site = siteOfCaller()): E {
  if (!(error instanceof Error)) return error;
  whenFatal(showBlamed);
  const sites = sitesOf.get(error);
  if (!sites) sitesOf.set(error, [error, site]);
  else if (sites.length < 4) sites.push(site);
  return error;
}

/** Runs a check of the script's arguments, and ties its refusal to the script's line. */
export function blamingCaller<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw blame(error);
  }
}

hook.site = () => {
  const site = siteOfCaller();
  return (error) => blame(error, site);
};
hook.unrun = expectRun;

function isSuppressed(error: unknown): error is SuppressedError {
  return error instanceof Error && error.name === "SuppressedError" && "suppressed" in error;
}

function isBlamed(error: unknown): boolean {
  return sitesOf.has(error as object) || (isSuppressed(error) && (isBlamed(error.error) || isBlamed(error.suppressed)));
}

function account(error: unknown, depth: number = 0): string {
  if (isSuppressed(error)) return `${account(error.suppressed)}\nIts disposal failed too: ${account(error.error)}`;
  if (!(error instanceof Error)) return Deno.inspect(error);
  const frames = (sitesOf.get(error) ?? [error]).map(scriptFrames).find((found) => found.length > 0) ?? [];
  const cause = error.cause === undefined || depth > 4 ? [] : [`Caused by: ${account(error.cause, depth + 1)}`];
  return [String(error), ...frames, ...cause].join("\n");
}

/** Deno would quote a line of the library's. What is thrown from here is printed in place of the error. */
function showBlamed(error: unknown): object | undefined {
  if (!isBlamed(error) || "WorkerGlobalScope" in globalThis) return undefined;
  // An error of the script's own, which only passed through a stream, is best shown by Deno.
  const [top] = String((error as Error).stack).match(/^\s+at .*/m) ?? [];
  if (!isSuppressed(error) && scriptFrames({ stack: top }).length > 0) return undefined;
  const text = mask(account(error));
  return { [Symbol.for("Deno.customInspect")]: () => text };
}
