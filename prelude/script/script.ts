// `script`: reads the command line, runs the script's function, and reports how that ended.

import {
  blame,
  mask,
  onDemand,
  printable,
  scriptFrames,
  type Site,
  siteOfCaller,
  tell,
  tried,
} from "../../host/mod.ts";
import { checkArity, checkFunction, refuse } from "../../shell/mod.ts";
import { exit } from "./exit.ts";
import type { Invocation } from "./flags/command_line.ts";
import type { ScriptSpec, ScriptValues } from "./flags/spec.ts";
import { within } from "./within.ts";

/** It needs `node:util`, and is a large subject. */
const commandLine = onDemand(() => import("./flags/command_line.ts"));

/**
 * Reads the command line by `spec`, calls `work` with typed values, and gives its result. The script gets `--help`,
 * `--dry-run`, `--yes` and `--verbose`. A mistake on the command line ends it with status 2 before anything runs, a
 * missing program with 127, and an error from `work` with 1.
 *
 * Permissions: none. `needs` is checked only with `--allow-env=PATH` and read to the folders on it.
 *
 * @example
 * ```ts
 * import { $, script } from "@terrapin/shell";
 *
 * await script({
 *   about: "Copies the site to a server",
 *   args: { host: { about: "such as example.com" } },
 *   flags: { port: { default: 22, short: "p" }, stage: { choices: ["test", "live"], default: "test" } },
 *   needs: ["scp"],
 * }, ({ host, port, stage }) => $`scp -r -P ${port} site ${host}:${stage}`);
 * ```
 */
export async function script<const S extends ScriptSpec, T>(
  spec: S,
  work: (values: ScriptValues<S>) => T | PromiseLike<T>,
): Promise<T> {
  if (typeof spec === "function") refuse("script", "its spec first", spec, "write script({}, fn)");
  checkFunction("script(spec, (values) => work)", work);
  checkArity("script", arguments, 2);
  const site = siteOfCaller();
  const { readCommandLine } = await commandLine();
  const invocation = await readCommandLine(nameAt(site), spec).catch((error) => Promise.reject(blame(error, site)));
  try {
    return await run(spec, invocation, () => work(invocation.values as ScriptValues<S>));
  } catch (error) {
    return fail(error, site);
  }
}

/** The name of the file that calls `script`. Under a test, that is not the main module. */
function nameAt(site: Site): string {
  let name = /([^/?#]+)([?#][^/]*)?:\d+:\d+\)?$/.exec(scriptFrames(site)[0] ?? "")?.[1] ?? "script";
  // Some Denos show the file's URL, and others have decoded it.
  tried(() => name = decodeURIComponent(name));
  return printable(name);
}

/** Runs the script's function as the built-in flags ask. A real run has no scope, so that `cd` moves the process. */
async function run<T>(_spec: ScriptSpec, { dryRun }: Invocation, work: () => T | PromiseLike<T>): Promise<T> {
  return await (dryRun ? within({ dryRun }, work) : work());
}

/**
 * Deno would show an error of the script's own with the library's frames beneath. Any other is thrown on, to the handlers
 * that know which line of the script led to it, and that `die` prints only its message.
 */
function fail(error: unknown, site: Site): never {
  if (error instanceof Error && !isScriptsOwn(error)) throw blame(error, site);
  tell(mask(`error: ${reportOf(error, new Set())}`));
  exit(1);
}

function isScriptsOwn({ stack }: Error): boolean {
  return scriptFrames({ stack: stack?.match(/^\s+at .*/m)?.[0] }).length > 0;
}

function reportOf(error: unknown, seen: Set<unknown>): string {
  if (!(error instanceof Error)) return typeof error === "string" ? error : Deno.inspect(error);
  const { cause } = error;
  const causes = cause === undefined || seen.add(error).has(cause) ? [] : [`Caused by: ${reportOf(cause, seen)}`];
  return [String(error), ...scriptFrames(error), ...causes].join("\n");
}
