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

// Streams.
export * from "../shell/duplicates.ts";
export type { Fold, PickingFold } from "../shell/fold.ts";
export { countChars, countLines, countWords } from "../shell/folds.ts";
export * from "../shell/make.ts";
export type { ParallelOptions } from "../shell/parallel_map.ts";
export { type Pipe, Shell } from "../shell/shell.ts";
export * from "../shell/sinks.ts";
export * from "../shell/sorting.ts";
export type { Source } from "../shell/source.ts";
export * from "../shell/stages.ts";
export * from "./progress/progress.ts";

// Lines.
export type { ReadHandle, WriteHandle } from "../io/handles.ts";
export type { OutputOptions } from "../io/path_writer.ts";
export type { Printable } from "../io/text/line_writer.ts";
export type { ReadOptions } from "../io/text/options.ts";
export { cut, type Matcher } from "../pattern/matcher.ts";
export type { Pattern } from "../pattern/pattern.ts";
export type { Replacement } from "../pattern/substitute.ts";
export * from "./editing/inplace.ts";
export { extract, findtree, grep, type GrepOptions, grepText, onFiles, type PathItem } from "./lines/grep.ts";
export * from "./lines/print.ts";
export * from "./lines/sed.ts";
export * from "./lines/sinks.ts";
export * from "./lines/sources.ts";
export * from "./lines/to_lines.ts";

// Files.
export type { PathLike } from "../host/path.ts";
export { mktemp, mktempdir, mktempfile, type TempFile, type TempPath } from "../temp/scoped.ts";
export {
  cmax,
  cmin,
  datefile,
  du,
  isNotSymbolicLink,
  readlink,
  realpath,
  testdir,
  testfile,
  testpath,
} from "./files/questions.ts";
export * from "./files/entries.ts";
export * from "./files/modes.ts";
export * from "./files/sizes.ts";
export {
  accessTime,
  fileSize,
  isBlockDevice,
  isCharacterDevice,
  isDirectory,
  isNamedPipe,
  isRegularFile,
  isSocket,
  isSymbolicLink,
  lstat,
  modificationTime,
  stat,
  statusChangeTime,
} from "./files/status.ts";
export * from "./files/which.ts";
export * from "./transfer/cp_mv.ts";
export * from "./walks/walks.ts";
export type { GlobOptions, WalkOptions } from "./walks/walker.ts";

// Commands.
export { type Secret, secret } from "../host/secret.ts";
export type { CommandDefaults } from "../process/defaults.ts";
export type { Captured, CapturedWithErr } from "../process/level.ts";
export {
  type Argument,
  type CommandOptions,
  type CommandSpec,
  INHERIT,
  type ShellOptions,
} from "../process/options.ts";
export { proc, procs, shell, shells, system } from "../bytes/commands.ts";
export { type FailureFacts, ProcFailed, ShellFailed } from "../process/failure.ts";
export type { Exit, ProcessOptions } from "../process/job.ts";
export type { Tagged } from "../process/stream.ts";
export * from "./commands.ts";
export type { Command, CommandTag } from "../process/command.ts";

// The script.
export { cleanupOnSignal } from "../host/cleanup.ts";
export * from "./script/clock.ts";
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
} from "./script/environment.ts";
export * from "./script/exit.ts";
export { cd, pushd, pwd } from "./script/folder.ts";
export * from "./script/fork.ts";
export * from "./script/within.ts";
