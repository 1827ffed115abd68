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
  /** The transactions around the code, outermost first. Only `disk/` knows what they are. */
  readonly transactions?: readonly object[];
  /** Whether the code is an answer that stands in for a program, so that what it does is that program's doing. */
  readonly isAnswer?: boolean;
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

/** A rehearsal, a dry run or a transaction around the caller goes on holding, also for what was made outside it. */
function enteredFrom(present: Scope, scope: Scope): Scope {
  const { world, standIns, dryRun, disk, transactions, onCommand } = present;
  if (world && !scope.world) return { ...scope, world, standIns, dryRun, disk, transactions, onCommand };
  if (world !== scope.world) return scope;
  const holds = dryRun === scope.dryRun ? isInFurtherTransaction(present, scope) : !scope.dryRun;
  return holds ? { ...scope, dryRun, disk, transactions, onCommand } : scope;
}

/** Whether one scope is in all the transactions of another, and in more. */
function isInFurtherTransaction({ transactions: more }: Scope, { transactions: fewer = [] }: Scope): boolean {
  return more !== undefined && more.length > fewer.length && fewer.every((outer, i) => outer === more[i]);
}

function captureScope(): Reenter | undefined {
  const scope = presentScope();
  return scope && ((work) => inScope(scope, work));
}
