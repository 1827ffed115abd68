// Points at the script's own line: in an error, in how it is shown if nothing catches it, and in the warning about what
// was never run.

import { hook } from "../shell/cursor.ts";
import { ignore } from "../shell/mod.ts";
import { warn } from "./screen.ts";
import { mask } from "./secret.ts";
import { whenFatal } from "./uncaught.ts";

/** Where the script stood at some moment. Noting one takes microseconds, since the text is made only when it is read. */
export interface Site {
  readonly stack?: string;
  /** Whether it holds the line alone, and none of the calls that led there. */
  readonly lacksCallers?: boolean;
}

let library: string | undefined;
/** The library's folder also holds tests and examples, which count as scripts. */
const OWN_FILE = /^(?!(examples|tests|bench|tools)\/)[\w-]+\//;
/** Enough frames to get out of the library from any point in it. */
const DEPTH = 32;

/** Notes where the script is now. */
export function siteOfCaller(): Site {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = DEPTH;
  const site = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  return site;
}

function isScriptFrame(line: string): boolean {
  if (!/^\s+at .*\w:\/.*:\d+:\d+\)?$/.test(line)) return false;
  const at = line.indexOf(library ??= new URL("..", import.meta.url).href);
  return at < 0 || !OWN_FILE.test(line.slice(at + library.length));
}

/** The lines of a stack that belong to the script, innermost first. */
function scriptFrames({ stack }: Site): string[] {
  // deno-lint-ignore no-control-regex
  return String(stack).replace(/\x1b\[\d+m/g, "").split("\n").filter(isScriptFrame);
}

/**
 * Makes the `siteOfCaller` of one tag. A template literal gives the same frozen texts each time, so its line is noted
 * only once. Its callers may differ from one use to the next, and are left out after the first.
 */
export function sitesOfTemplates(): (texts: readonly string[]) => Site {
  const lines = new WeakMap<readonly string[], Site>();
  return (texts) => {
    const line = lines.get(texts);
    if (line) return line;
    const site = siteOfCaller();
    if (Object.isFrozen(texts)) lines.set(texts, lineOf(site));
    return site;
  };
}

function lineOf(site: Site): Site {
  return {
    lacksCallers: true,
    get stack(): string | undefined {
      return scriptFrames(site)[0];
    },
  };
}

/** The file, line and column of a site, if the script had a part in it. */
export function locationOf(site: Site): string | undefined {
  return /[a-z]+:\/[^ ]*:\d+:\d+/.exec(scriptFrames(site)[0] ?? "")?.[0];
}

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

/** The frames of the first site that has any, and of the next too if that one lacks its callers. */
function framesOf(sites: readonly Site[]): string[] {
  const known = sites.filter((site) => scriptFrames(site).length > 0);
  return [...new Set(known.slice(0, known[0]?.lacksCallers ? 2 : 1).flatMap(scriptFrames))];
}

function account(error: unknown, depth: number = 0): string {
  if (isSuppressed(error)) return `${account(error.suppressed)}\nIts disposal failed too: ${account(error.error)}`;
  if (!(error instanceof Error)) return Deno.inspect(error);
  const frames = framesOf(sitesOf.get(error) ?? [error]);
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

/** A script may prepare any number of commands before it runs them. Beyond this many, none is followed. */
const MOST_FOLLOWED = 1000;

const waiting = new Set<{ what: string | (() => string); site: Site }>();
let listening = false;
let ranToItsEnd = false;

/**
 * Notes something that does nothing until it is run. `what` is the warning, less the place. Returns the function to
 * call when it has been run, given up on purpose, or used to build something else.
 */
export function expectRun(what: string | (() => string), site: Site = siteOfCaller()): () => void {
  if (waiting.size >= MOST_FOLLOWED) return ignore;
  if (!listening) {
    addEventListener("beforeunload", () => void (ranToItsEnd = true));
    addEventListener("unload", warnOfUnrun);
    listening = true;
  }
  const entry = { what, site };
  waiting.add(entry);
  return () => void waiting.delete(entry);
}

/** Listens for `unload`, and warns of all that was never run. */
export function warnOfUnrun(): void {
  // A script that gives up early has a reason for leaving things undone.
  if (!ranToItsEnd && Deno.exitCode !== 0) return;
  const byPlace = Map.groupBy(waiting, ({ site }) => locationOf(site));
  for (const [place, [{ what }, ...more]] of byPlace) {
    const count = more.length > 0 ? ` (and ${more.length} more from that line)` : "";
    if (place !== undefined) warn(`${typeof what === "string" ? what : what()}${count}\n    at ${place}`);
  }
}
