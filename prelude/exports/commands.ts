export { type Secret, secret } from "../../host/secret.ts";
export type { CommandDefaults } from "../../process/defaults.ts";
export type { Captured, CapturedWithErr } from "../../process/level.ts";
export {
  type Argument,
  type CommandOptions,
  type CommandSpec,
  INHERIT,
  type ProcessOptions,
  type Redirection,
  type ShellOptions,
  type WithSecrets,
} from "../../process/options.ts";
export { proc, procs, shell, shells, system } from "../../bytes/commands.ts";
export { type FailureFacts, ProcFailed, ShellFailed } from "../../process/failure.ts";
export type { Exit } from "../../process/job.ts";
export type { Tagged } from "../../process/stream.ts";
export * from "../commands.ts";
export type { Command, CommandTag, Started, StartOptions } from "../../process/command.ts";
