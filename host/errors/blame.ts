// Ties an error to the script's own line, and shows that line in place of the library's if nothing catches the error.

import { hook } from "../../shell/mod.ts";
import { mask } from "../secret.ts";
import { scriptFrames, type Site, siteOfCaller } from "./site.ts";
import { whenFatal } from "./uncaught.ts";

/** For each error, the places in the script that led to it, the most exact first. */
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

function isSuppressed(error: unknown): error is SuppressedError {
  return error instanceof Error && error.name === "SuppressedError" && "suppressed" in error;
}

function isBlamed(error: unknown): boolean {
  return sitesOf.has(error as object) || (isSuppressed(error) && (isBlamed(error.error) || isBlamed(error.suppressed)));
}

/** The frames of the first site that has any, and of the next too if that one lacks its callers. */
function framesOf(sites: readonly Site[]): string[] {
  const known = sites.filter((site) => scriptFrames(site).length > 0);
  return [...new Set(known.slice(0, known[0]?.lacksCallers ? 2 : 1).flatMap(scriptFrames))];
}

function describeError(error: unknown, depth: number = 0): string {
  if (isSuppressed(error)) {
    return `${describeError(error.suppressed)}\nIts disposal failed too: ${describeError(error.error)}`;
  }
  if (!(error instanceof Error)) return Deno.inspect(error);
  const frames = framesOf(sitesOf.get(error) ?? [error]);
  const cause = error.cause === undefined || depth > 4 ? [] : [`Caused by: ${describeError(error.cause, depth + 1)}`];
  return [String(error), ...frames, ...cause].join("\n");
}

/** Deno would quote a line of the library's. What is thrown from here is printed in place of the error. */
function showBlamed(error: unknown): object | undefined {
  if (!isBlamed(error) || "WorkerGlobalScope" in globalThis) return undefined;
  // An error of the script's own, which only passed through a stream, is best shown by Deno.
  const [top] = String((error as Error).stack).match(/^\s+at .*/m) ?? [];
  if (!isSuppressed(error) && scriptFrames({ stack: top }).length > 0) return undefined;
  const text = mask(describeError(error));
  return { [Symbol.for("Deno.customInspect")]: () => text };
}
