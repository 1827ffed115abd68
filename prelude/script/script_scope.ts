// The scope in which a script runs if a built-in flag, or `harmless`, calls for one.

import { extendToWholeScript, presentScope, type Scope } from "../../host/mod.ts";
import { turn } from "../../shell/mod.ts";
import type { ScriptSpec } from "./flags/spec.ts";
import { ProcessState } from "./process_state.ts";
import { within } from "./within.ts";

/** What the scope is to hold. */
export interface ScriptSettings extends Pick<Scope, "dryRun" | "disk"> {
  harmless: ScriptSpec["harmless"];
  yes: boolean;
  verbose: boolean;
}

/** Makes the scope. Outside a rehearsal, a flag also comes to hold for all code that has no scope, such as a listener. */
export async function scopeOfScript({ harmless, yes, verbose, ...preview }: ScriptSettings): Promise<Scope> {
  const outer = presentScope();
  const inner = await within({ ...harmless && { harmless }, ...verbose && { verbose } }, () => presentScope()!);
  const state = outer?.state ?? new ProcessState();
  const scope = { ...inner, ...preview, state, assumesYes: yes || inner.assumesYes };
  // A stream that was made just now would begin to read where it was made, outside the dry run.
  if (preview.dryRun) await turn();
  if (!outer && (yes || verbose || preview.dryRun)) extendToWholeScript(scope);
  if (outer && !outer.world && preview.dryRun) {
    // The outer scope's folder, variables and defaults are not those of the rest of the process.
    extendToWholeScript({ ...scope, state: new ProcessState(), defaults: {} });
  }
  return scope;
}
