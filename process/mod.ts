// What the folders above take of commands.

export { ProcFailed } from "./failure.ts";
export { SCOPE_HINTS } from "./habits.ts";
export { procCall, shellCall, systemCall } from "./job.ts";
export {
  type Argument,
  type CommandDefaults,
  type CommandOptions,
  type CommandSpec,
  DEFAULT_OPTIONS,
  scopeDefaults,
  type ShellOptions,
  type WithSecrets,
} from "./options.ts";
export { tagWith } from "./pipeline.ts";
export { AS_BYTES, AS_TEXT, type Captured, type CapturedWithErr, run, type Tagged } from "./run.ts";
