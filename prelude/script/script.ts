// `script`: reads the command line, runs the script's function, and reports how that ended.

import { describeError } from "../../host/errors/display.ts";
import {
  blame,
  exitCodeOf,
  ifPossible,
  inScope,
  mask,
  needsSoFar,
  onDemand,
  presentScope,
  printable,
  quietEndingOf,
  scriptFrames,
  type Site,
  siteOfCaller,
  tell,
  tried,
} from "../../host/mod.ts";
import { isDueToClosedStdout } from "../../process/mod.ts";
import { BROKEN_PIPE_CODE } from "../../process/run/closed_stdout.ts";
import { checkArity, checkFunction, refuse } from "../../shell/mod.ts";
import { exit } from "./exit.ts";
import type { ScriptSpec, ScriptValues } from "./flags/spec.ts";
import { pwd } from "./working_folder.ts";

// Each is a large subject, which most scripts never use.
const commandLine = onDemand(() => import("./flags/command_line.ts"));
const scopes = onDemand(() => import("./script_scope.ts"));
const previews = onDemand(() => import("./preview.ts"));

/** Where Deno was started, and so where the paths in its flags start. */
const FIRST_FOLDER = ifPossible(Deno.cwd);

/**
 * Reads the command line by `spec`, calls `work` with typed values, and gives its result. The script gets `--help`,
 * `--dry-run`, `--yes` and `--verbose`. A mistake on the command line ends it with status 2 before anything runs, a
 * missing program with 127, and an error from `work` with 1.
 *
 * With `--dry-run` the whole process is one dry run, which gives up Deno's permission to write, and ends with a summary
 * of the changes and of the `--allow-*` flags that the real run needs.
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
  const [site, earlier] = [siteOfCaller(), needsSoFar()];
  const blamed = (error: unknown): Promise<never> => Promise.reject(blame(error, site));
  const { readCommandLine } = await commandLine();
  const { values, dryRun, yes, verbose } = await readCommandLine(nameAt(site), spec).catch(blamed);
  const start = presentScope()?.world ? pwd() : FIRST_FOLDER;
  const preview = dryRun
    ? new (await previews()).Preview({ isSealed: spec.dryRun !== "open", start, earlier })
    : undefined;
  const run = async (): Promise<T> => {
    const given = await values().catch(blamed) as ScriptValues<S>;
    try {
      return await (preview ? preview.run(() => work(given)) : work(given));
    } catch (error) {
      return fail(blame(error, site), verbose);
    }
  };
  const { harmless } = spec;
  if (!preview && !yes && !verbose && !harmless) return await run();
  return await inScope(await (await scopes()).scopeOfScript({ harmless, yes, verbose, ...preview?.parts }), run);
}

/** The name of the file that calls `script`. Under a test, that is not the main module. */
function nameAt(site: Site): string {
  let name = /([^/?#]+)([?#][^/]*)?:\d+:\d+\)?$/.exec(scriptFrames(site)[0] ?? "")?.[1] ?? "script";
  // Some Denos show the file's URL, and others have decoded it.
  tried(() => name = decodeURIComponent(name));
  return printable(name);
}

/** Reports the error of the script's function, and ends the script. */
function fail(error: unknown, keepsStack: boolean): never {
  // A rehearsed `exit` has to unwind.
  if (exitCodeOf(error) !== undefined) throw error;
  if (isDueToClosedStdout(error)) exit(BROKEN_PIPE_CODE);
  const { code, message } = quietEndingOf(error) ??
    { code: 1, message: `error: ${typeof error === "string" ? error : describeError(error, keepsStack)}` };
  if (message !== undefined) tell(mask(message));
  exit(code);
}
