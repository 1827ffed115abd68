// The script's own surroundings, clock, tasks and end.

export * from "./clock.ts";
export * from "./exit.ts";
export * from "./fork.ts";
export {
  args,
  args as arguments,
  cd,
  env,
  exportEnv,
  exportEnv as export,
  home,
  hostname,
  need,
  pushd,
  pwd,
  type ScopeSettings,
  unset,
  within,
} from "./surroundings.ts";
