// The script's own surroundings, clock, tasks and end.

export * from "./clock.ts";
export * from "./exit.ts";
export * from "./fork.ts";
export {
  args,
  args as arguments,
  env,
  exportEnv,
  exportEnv as export,
  home,
  hostname,
  need,
  unset,
} from "./environment.ts";
export type { ScriptSpec, ScriptValues, ValueSpec } from "./flags/spec.ts";
export * from "./script.ts";
export { isDryRun, type ScopeSettings, within } from "./within.ts";
export { cd, pushd, pwd } from "./working_folder.ts";
export * from "./transaction.ts";
