/**
 * The vocabulary of a script: streams of lines, files, walks, commands and the script's own surroundings.
 *
 * @example
 * ```ts
 * import { grep, input, limit, stdout } from "@terrapin/shell/prelude";
 *
 * await stdout(input("app.log").pipe(grep("ERROR"), limit(10)));
 * ```
 *
 * @module
 */

export { proc, procs, shell, shells, system } from "../bytes/commands.ts";
export type { PathLike } from "../disk/path.ts";
export { cleanupOnSignal, DryRunStopped, type Secret, secret } from "../host/mod.ts";
export type { ReadHandle, WriteHandle } from "../io/handles.ts";
export type { OutputOptions } from "../io/write/path_writer.ts";
export type { ReadOptions } from "../io/text/options.ts";
export type { Printable } from "../io/text/line_writer.ts";
export { cut, type Matcher } from "../pattern/matcher.ts";
export type { Pattern } from "../pattern/pattern.ts";
export type { Replacement } from "../pattern/substitute.ts";
export {
  type Argument,
  type Captured,
  type CapturedWithErr,
  type Command,
  type CommandDefaults,
  type CommandOptions,
  type CommandSpec,
  type CommandTag,
  type Exit,
  type FailureFacts,
  INHERIT,
  type ProcessOptions,
  ProcFailed,
  type Redirection,
  ShellFailed,
  type ShellOptions,
  type Started,
  type StartOptions,
  type Tagged,
  type WithSecrets,
} from "../process/mod.ts";
export * from "../shell/duplicates.ts";
export type { Fold, PickingFold } from "../shell/fold.ts";
export { countChars, countLines, countWords } from "../shell/folds.ts";
export * from "../shell/make.ts";
export type { ParallelOptions } from "../shell/parallel.ts";
export { type ForEachOptions, type Pipe, Shell } from "../shell/shell.ts";
export { sh, single } from "../shell/sinks.ts";
export * from "../shell/sorting.ts";
export type { Source } from "../shell/source.ts";
export * from "../shell/stages.ts";
export { mktemp, mktempdir, mktempfile } from "../temp/mktemp.ts";
export type { TempFile, TempPath } from "../temp/scoped.ts";
export * from "./archives/mod.ts";
export * from "./commands.ts";
export * from "./copy/mod.ts";
export * from "./data/mod.ts";
export * from "./editing/mod.ts";
export * from "./files/mod.ts";
export * from "./lines/mod.ts";
export * from "./script/mod.ts";
export * from "./terminal/mod.ts";
export * from "./walks/mod.ts";
