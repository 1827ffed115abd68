// What the folders above take of commands.

export type { Command, CommandTag, Started, StartOptions } from "./command.ts";
export { type FailureFacts, ProcFailed, ShellFailed } from "./failure.ts";
export { type Exit, procCall, shellCall, systemCall } from "./job.ts";
export {
  type Argument,
  type CommandDefaults,
  type CommandOptions,
  type CommandSpec,
  DEFAULT_OPTIONS,
  INHERIT,
  type ProcessOptions,
  type Redirection,
  scopeDefaults,
  type ShellOptions,
  type WithSecrets,
} from "./options.ts";
export { AS_BYTES, AS_TEXT, type Captured, type CapturedWithErr, run, runChecked, type Tagged } from "./run.ts";
export { SCOPE_HINTS } from "./habits.ts";
export { tagWith } from "./pipeline.ts";
