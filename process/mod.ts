// What the folders above take of commands.

export { type Answer, checkAnswer, type CommandCall, type Reply, type StandIns } from "./command/answer.ts";
export { tagWith } from "./command/dollar.ts";
export { procCall, shellCall, systemCall } from "./command/function_calls.ts";
export { SCOPE_HINTS } from "./command/hints.ts";
export {
  type Argument,
  type CommandDefaults,
  type CommandOptions,
  type CommandSpec,
  INHERIT,
  type ProcessOptions,
  type Redirection,
  type ShellOptions,
  type WithSecrets,
} from "./command/options.ts";
export type { Captured, CapturedWithErr, Exit, Tagged } from "./command/results.ts";
export { DEFAULT_OPTIONS, scopeDefaults } from "./command/scope_defaults.ts";
export type { Command, CommandTag, Started, StartOptions } from "./command/types.ts";
export { isDueToClosedStdout } from "./run/closed_stdout.ts";
export { type FailureFacts, ProcFailed, ShellFailed } from "./run/errors.ts";
export { AS_BYTES, AS_TEXT } from "./run/output_format.ts";
export { run, runChecked } from "./run/run.ts";
