// The script's arguments, environment and working directory, and the scopes in which the last two may differ.

import { type PathLike, type Place, placeOf, report, trimEnd, withoutStepsBack } from "../../disk/mod.ts";
import {
  attempt,
  explain,
  failure,
  inScope,
  isGranted,
  isMissing,
  isSecret,
  isVariableName,
  onWindows,
  prepareContexts,
  presentScope,
  reveal,
  type Secret,
  variableOf,
} from "../../host/mod.ts";
import { type CommandDefaults, DEFAULT_OPTIONS, SCOPE_HINTS, scopeDefaults } from "../../process/mod.ts";
import {
  checkArity,
  checkFlag,
  checkFunction,
  checkOptions,
  checkString,
  isSequence,
  refuse,
  turn,
} from "../../shell/mod.ts";

function variable(who: string, name: string): string {
  return isVariableName(name) ? name : refuse(who, "the name of a variable", name);
}

/** Gives the script's command-line arguments. It is also exported as `arguments`. Permissions: none. */
export function args(): string[] {
  checkArity("args", arguments, 0);
  return [...Deno.args];
}

/**
 * Gives the value of an environment variable, or `undefined` if it is not set.
 *
 * Permissions: `--allow-env` for the name.
 *
 * @example
 * ```ts
 * import { die, need } from "@terrapin/shell";
 *
 * const token = need("API_TOKEN") ?? die("Set API_TOKEN first");
 * ```
 */
export function need(name: string): string | undefined {
  checkArity("need", arguments, 1, "for a default, write need(name) ?? value");
  return variableOf(variable("need", name));
}

/**
 * Sets an environment variable, for the present scope or else the whole script, and for the children that start there
 * later. It is also exported as `export`.
 *
 * Permissions: `--allow-env` for the name, but none inside a scope.
 *
 * @example
 * ```ts
 * import { exportEnv } from "@terrapin/shell";
 *
 * exportEnv("LC_ALL", "C");
 * ```
 */
export function exportEnv(name: string, value: string): void {
  checkString("exportEnv", value, "a name and a string as its value");
  checkArity("exportEnv", arguments, 2);
  const action = `set ${variable("exportEnv", name)}`;
  const scope = presentScope();
  if (!scope) return attempt(action, () => Deno.env.set(name, value));
  if (value.includes("\0")) throw failure(action, "the value holds a NUL", TypeError);
  scope.state.env.set(name, value);
}

/** Removes an environment variable. Permissions: `--allow-env` for the name. */
export function unset(name: string): void {
  checkArity("unset", arguments, 1);
  const scope = presentScope();
  if (scope) scope.state.env.set(variable("unset", name), undefined);
  else Deno.env.delete(variable("unset", name));
}

/** Gives a copy of the whole environment. Permissions: `--allow-env` with no list. */
export function env(): Record<string, string> {
  checkArity("env", arguments, 0, "for one variable, use need(name)");
  const all = Deno.env.toObject();
  for (const [name, value] of presentScope()?.state.env ?? []) {
    if (value === undefined) delete all[name];
    else all[name] = value;
  }
  return all;
}

/** Gives the user's home folder. Permissions: `--allow-env=HOME` (`USERPROFILE` on Windows). */
export function home(): string {
  checkArity("home", arguments, 0);
  const name = onWindows ? "USERPROFILE" : "HOME";
  const folder = variableOf(name);
  if (!folder) throw failure("find the home folder", `the variable ${name} is not set`, Deno.errors.NotFound);
  return folder;
}

/** Gives the machine's name. Permissions: `--allow-sys=hostname`. */
export function hostname(): string {
  checkArity("hostname", arguments, 0);
  return Deno.hostname();
}

/**
 * The folder that a real `cd` would arrive at. One that the script may not read is taken on trust, since commands can
 * still run there. In a dry run so is a missing one, which a skipped action might have made.
 */
function arrivalAt(place: Place, dry: boolean): string {
  const action = `change the working directory to ${place}`;
  if (place.given === "") throw failure(action, "the path is empty", Deno.errors.NotFound);
  const path = place.absolute;
  const spelled = trimEnd(withoutStepsBack(path));
  if (!isGranted({ name: "read", path })) return spelled;
  try {
    // The final dot makes the system check that this is a folder, and one that may be entered.
    if (!Deno.statSync(`${path}/.`).isDirectory) throw new Deno.errors.NotADirectory("Not a directory");
    const real = Deno.realPathSync(path);
    // A flag that names a link does not cover the folder's real name.
    const isLost = (name: "read" | "write"): boolean =>
      isGranted({ name, path: spelled }) && !isGranted({ name, path: real });
    return real !== spelled && (isLost("read") || isLost("write")) ? spelled : real;
  } catch (error) {
    if (!dry || !(isMissing(error) || error instanceof Deno.errors.NotADirectory)) throw explain(error, action);
    // The lines that follow name their paths from the script's own folder, so this one comes back.
    report(["cd", place, { syntax: "&& cd -" }]);
    return spelled;
  }
}

function enter(who: string, dir: PathLike): void {
  const place = placeOf(who, dir);
  const scope = presentScope();
  if (scope) scope.state.cwd = arrivalAt(place, scope.dry);
  else attempt(`change the working directory to ${place}`, () => Deno.chdir(place.path));
}

/**
 * Changes the working directory: of the present scope, or else of the whole script. Parallel tasks use `within`.
 *
 * Permissions: read to the folder.
 */
export function cd(dir: PathLike): void {
  checkArity("cd", arguments, 1, "to work in a folder for a while, use within({ cwd }, fn)");
  enter("cd", dir);
}

/** Gives the working directory. Permissions: none. */
export function pwd(): string {
  checkArity("pwd", arguments, 0);
  return presentScope()?.state.cwd ?? attempt("find the working directory", Deno.cwd);
}

/**
 * Like `cd`, until the end of a `using` scope.
 *
 * Permissions: read to both folders.
 *
 * @example
 * ```ts
 * import { $, pushd } from "@terrapin/shell";
 *
 * {
 *   using _ = pushd("docs");
 *   await $`make html`;
 * }
 * ```
 */
export function pushd(dir: PathLike): Disposable {
  checkArity("pushd", arguments, 1);
  const scope = presentScope();
  let previous: string | undefined = pwd();
  enter("pushd", dir);
  return {
    [Symbol.dispose](): void {
      const back = previous;
      previous = undefined;
      if (back === undefined) return;
      if (scope) scope.state.cwd = back;
      else attempt(`change the working directory to ${placeOf("pushd", back)}`, () => Deno.chdir(back));
    },
  };
}

/** The settings of `within`. What is left out stays as it is around the scope. */
export interface ScopeSettings extends CommandDefaults {
  /** Where relative paths start, for every function and command. */
  cwd?: PathLike;
  /** Variables for commands, `need`, `env` and `which`. An `undefined` value hides that variable. */
  env?: Readonly<Record<string, string | Secret | undefined>>;
  /** Prints what would change the disk or start a program, and does none of it. No inner scope can turn this off. */
  dryRun?: boolean;
}

function variablesOf(env: NonNullable<ScopeSettings["env"]>): [string, string | undefined][] {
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
 * import { $, args, ls, rmtree, within } from "@terrapin/shell";
 *
 * await within({ dryRun: args().includes("--dry-run") }, () =>
 *   ls("packages").forEach((cwd) =>
 *     within({ cwd }, async () => {
 *       await rmtree("dist");
 *       await $`npm run build`;
 *     })
 *   ));
 * ```
 */
export async function within<T>(settings: ScopeSettings, work: () => T | PromiseLike<T>): Promise<T> {
  if (typeof settings === "function") refuse("within", "its settings first", settings, "write within({}, fn)");
  checkOptions("within", settings, ["cwd", "env", "dryRun", ...DEFAULT_OPTIONS], SCOPE_HINTS);
  checkFunction("within(settings, () => work)", work);
  checkArity("within", arguments, 2);
  const { cwd, env = {}, dryRun, ...commandDefaults } = settings;
  checkFlag("The dryRun of within", dryRun);
  const outer = presentScope();
  const dry = dryRun === true || outer?.dry === true;
  const state = {
    env: new Map([...outer?.state.env ?? [], ...variablesOf(env)]),
    cwd: cwd === undefined ? pwd() : arrivalAt(placeOf("The cwd of within", cwd), dry),
  };
  await prepareContexts();
  // A default of `{ file }` starts at the scope's own folder.
  const defaults = inScope(
    { state, defaults: {}, dry },
    () => scopeDefaults("within", outer?.defaults ?? {}, commandDefaults),
  );
  // A stream that was made just now would begin to read where it was made, outside the dry run.
  if (dry && !outer?.dry) await turn();
  // The await is inside, since it is what runs a command that `work` returns.
  return await inScope({ state, defaults, dry }, async () => await work());
}
