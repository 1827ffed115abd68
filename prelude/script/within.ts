// Scopes, in which the working directory, the variables and the defaults of commands may differ.

import { disk, type PathLike, placeOf } from "../../disk/mod.ts";
import {
  inScope,
  isDry,
  isSecret,
  isVariableName,
  onDemand,
  prepareContexts,
  presentScope,
  reveal,
  type Scope,
  type Secret,
} from "../../host/mod.ts";
import { type CommandDefaults, DEFAULT_OPTIONS, SCOPE_HINTS, scopeDefaults } from "../../process/mod.ts";
import { checkArity, checkFlag, checkFunction, checkOptions, isSequence, refuse, turn } from "../../shell/mod.ts";
import { arrivalAt, pwd } from "./working_folder.ts";

const dryRuns = onDemand(() => import("../../disk/report/dry_run.ts"));

/** The settings of `within`. What is left out stays as it is around the scope. */
export interface ScopeSettings extends CommandDefaults {
  /** Where relative paths start, for every function and command. */
  cwd?: PathLike;
  /** Variables for commands, `need`, `env` and `which`. An `undefined` value hides that variable. */
  env?: Readonly<Record<string, string | Secret | undefined>>;
  /**
   * Prints what would change the disk or start a program, and does none of it. The script still sees its own changes.
   * No inner scope can turn this off.
   */
  dryRun?: boolean;
  /** Prints each command and each change to the disk as it happens. A dry run then shows every diff. */
  verbose?: boolean;
  /** The first words of the commands that change nothing, such as `"git status"`. A dry run runs those. Lists add up. */
  harmless?: readonly string[];
}

function checkedVariables(env: NonNullable<ScopeSettings["env"]>): [string, string | undefined][] {
  if (typeof env !== "object" || env === null || isSequence(env)) refuse("The env of within", "an object", env);
  return Object.entries(env).map(([name, given]) => {
    if (!isVariableName(name)) refuse("The env of within", "names of variables", name);
    const value = isSecret(given) ? reveal(given) : given;
    if (value === undefined || (typeof value === "string" && !value.includes("\0"))) return [name, value];
    return refuse(`The variable ${name} in the env of within`, "a string without a NUL", given);
  });
}

/**
 * Calls `work` with settings of its own, and gives its result. They follow the code through awaits, callbacks, `fork`
 * and `parallelMap`. Scopes nest, and parallel ones never see each other's. Inside one, `cd`, `pushd`, `exportEnv` and
 * `unset` change only the scope.
 *
 * Permissions: none. With read to `cwd`, a missing folder is an error at once, and links in its path are resolved,
 * unless a flag covers the folder only by the link's name.
 *
 * @example
 * ```ts
 * import { $, ls, rmtree, within } from "@terrapin/shell";
 *
 * await ls("packages").forEach((cwd) =>
 *   within({ cwd, env: { CI: "1" } }, async () => {
 *     await rmtree("dist");
 *     await $`npm run build`;
 *   })
 * );
 * ```
 */
export async function within<T>(settings: ScopeSettings, work: () => T | PromiseLike<T>): Promise<T> {
  if (typeof settings === "function") refuse("within", "its settings first", settings, "write within({}, fn)");
  checkOptions("within", settings, ["cwd", "env", "dryRun", "verbose", ...DEFAULT_OPTIONS], SCOPE_HINTS);
  checkFunction("within(settings, () => work)", work);
  checkArity("within", arguments, 2);
  const outer = presentScope();
  const { cwd, env = {}, dryRun, verbose = outer?.verbose, ...commandDefaults } = settings;
  checkFlag("The dryRun of within", dryRun);
  checkFlag("The verbose of within", verbose);
  const state = {
    env: new Map([...outer?.state.env ?? [], ...checkedVariables(env)]),
    cwd: cwd === undefined ? pwd() : arrivalAt(placeOf("The cwd of within", cwd)),
  };
  await prepareContexts();
  const scope: Scope = { ...outer, state, defaults: {}, verbose, ...dryRun && !isDry() && await startDryRun() };
  // A default of `{ file }` starts at the scope's own folder.
  const defaults = inScope(scope, () => scopeDefaults("within", outer?.defaults ?? {}, commandDefaults));
  // The await is inside, since it is what runs a command that `work` returns.
  return await inScope({ ...scope, defaults }, async () => await work());
}

async function startDryRun(): Promise<Pick<Scope, "dryRun" | "disk">> {
  const { DryRun } = await dryRuns();
  // A stream that was made just now would begin to read where it was made, outside the dry run.
  await turn();
  const dryRun = new DryRun({ beneath: disk(), real: disk() });
  return { dryRun, disk: dryRun.picture };
}

/**
 * Tells whether the calling code is in a dry run, so that it can hold back an effect that is not Terrapin's.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { isDryRun } from "@terrapin/shell";
 *
 * if (!isDryRun()) await fetch("https://example.com/hooks/released", { method: "POST" });
 * ```
 */
export function isDryRun(): boolean {
  checkArity("isDryRun", arguments, 0);
  return isDry();
}
