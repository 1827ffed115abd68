// The present scope: the folder, variables and defaults that `within` has set for the calling code.

import { hook, type Reenter } from "../shell/mod.ts";
import { type Context, newContext } from "./context.ts";

/** The settings of one call of `within`, merged with those around it. */
export interface Scope {
  /** What `cd`, `exportEnv` and `unset` change. `cwd` is absolute, and an `undefined` value hides a variable. */
  readonly state: { cwd: string; readonly env: Map<string, string | undefined> };
  /** Defaults for commands, which are checked already. Only `process/` knows what they mean. */
  readonly defaults: object;
  /** The disk, unless it is the real one, and the dry run that holds. Only `disk/` knows what they are. */
  readonly disk?: object;
  readonly dryRun?: object;
  /** Whether each action is printed, in a real run too. */
  readonly verbose?: boolean;
}

let context: Context<Scope> | undefined;

/** The scope of the calling code, if it has one. */
export function presentScope(): Scope | undefined {
  return context?.getStore();
}

/** Whether the calling code is in a dry run. */
export function isDry(): boolean {
  return presentScope()?.dryRun !== undefined;
}

/** Runs work in a scope, or where it stands if there is none. A dry run around the caller goes on holding. */
export function inScope<R>(scope: Scope | undefined, work: () => R): R {
  const present = presentScope();
  if (!scope || scope === present) return work();
  if (!context) {
    context = newContext();
    hook.scope = captureScope;
  }
  const { dryRun, disk } = present ?? scope;
  return context.run(dryRun && !scope.dryRun ? { ...scope, dryRun, disk } : scope, work);
}

function captureScope(): Reenter | undefined {
  const scope = presentScope();
  return scope && ((work) => inScope(scope, work));
}

/** The value of an environment variable, as the present scope sees it. */
export function variableOf(name: string): string | undefined {
  const env = presentScope()?.state.env;
  return env?.has(name) ? env.get(name) : Deno.env.get(name);
}
