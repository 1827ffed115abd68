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
  /** Whether prompts take their answer for granted, as under `--yes`. */
  readonly assumesYes?: boolean;
  /** What a rehearsal has in place of programs. Only `process/` knows what it is. */
  readonly standIns?: object;
  /** What a rehearsal has in place of the script's arguments, streams, network, clock and end. */
  readonly world?: object;
  /** Is told the command line of every command that starts. */
  readonly onCommand?: (line: string) => void;
}

let context: Context<Scope> | undefined;
let ofWholeScript: Scope | undefined;

/** The scope of the calling code, if it has one. */
export function presentScope(): Scope | undefined {
  return context?.getStore() ?? ofWholeScript;
}

/** From now on, gives this scope to all code that has none, such as a listener. */
export function extendToWholeScript(scope: Scope): void {
  inScope(scope, () => ofWholeScript = scope);
}

/** Whether the calling code is in a dry run. */
export function isDry(): boolean {
  return presentScope()?.dryRun !== undefined;
}

/** Runs work in a scope, or where it stands if there is none. */
export function inScope<R>(scope: Scope | undefined, work: () => R): R {
  const present = presentScope();
  if (!scope || scope === present) return work();
  if (!context) {
    context = newContext();
    hook.scope = captureScope;
  }
  return context.run(present ? enteredFrom(present, scope) : scope, work);
}

/** A rehearsal or a dry run around the caller goes on holding, also for what was made outside it. */
function enteredFrom({ world, standIns, dryRun, disk }: Scope, scope: Scope): Scope {
  if (world && !scope.world) return { ...scope, world, standIns, dryRun, disk };
  return dryRun && !scope.dryRun && world === scope.world ? { ...scope, dryRun, disk } : scope;
}

function captureScope(): Reenter | undefined {
  const scope = presentScope();
  return scope && ((work) => inScope(scope, work));
}
