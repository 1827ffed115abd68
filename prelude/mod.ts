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
export { cleanupOnSignal } from "../host/cleanup.ts";
export type { PathLike } from "../host/path.ts";
export { type Secret, secret } from "../host/secret.ts";
export type { ReadHandle, WriteHandle } from "../io/handles.ts";
export type { OutputOptions } from "../io/path_writer.ts";
export type { ReadOptions } from "../io/text/decoder.ts";
export type { Printable } from "../io/text/line_writer.ts";
export { cut, type Matcher } from "../pattern/matcher.ts";
export type { Pattern } from "../pattern/pattern.ts";
export type { Replacement } from "../pattern/substitute.ts";
export type { Command, CommandTag, Started, StartOptions } from "../process/command.ts";
export { type FailureFacts, ProcFailed, ShellFailed } from "../process/failure.ts";
export type { Exit } from "../process/job.ts";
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
} from "../process/options.ts";
export type { Captured, CapturedWithErr, Tagged } from "../process/run.ts";
export { countChars, countLines, countWords } from "../shell/folds.ts";
export * from "../shell/make.ts";
export type { ParallelOptions } from "../shell/operators.ts";
export { type ForEachOptions, type Pipe, Shell } from "../shell/shell.ts";
export { type Fold, type PickingFold, sh, single } from "../shell/sinks.ts";
export * from "../shell/sorting.ts";
export type { Source } from "../shell/source.ts";
export * from "../shell/stages.ts";
export { mktemp, mktempdir, mktempfile, type TempFile, type TempPath } from "../temp/scoped.ts";
export * from "./commands.ts";
export * from "./data/data.ts";
export type { ChecksumOptions, DownloadOptions } from "./data/options.ts";
export * from "./editing/inplace.ts";
export * from "./files/entries.ts";
export * from "./files/modes.ts";
export * from "./files/sizes.ts";
export {
  accessTime,
  cmax,
  cmin,
  datefile,
  du,
  fileSize,
  isBlockDevice,
  isCharacterDevice,
  isDirectory,
  isNamedPipe,
  isNotSymbolicLink,
  isRegularFile,
  isSocket,
  isSymbolicLink,
  lstat,
  modificationTime,
  readlink,
  realpath,
  stat,
  statusChangeTime,
  testdir,
  testfile,
  testpath,
} from "./files/status.ts";
export * from "./files/which.ts";
export type { FileMatch } from "./lines/file_search.ts";
export * from "./lines/sinks.ts";
export * from "./lines/sources.ts";
export {
  extract,
  findtree,
  grep,
  type GrepOptions,
  grepText,
  onFiles,
  type PathItem,
  type Sed,
  sed,
  sedEntire,
  sedPrefix,
  sedSuffix,
  toLines,
} from "./lines/stages.ts";
export * from "./progress/progress.ts";
export * from "./script/clock.ts";
export * from "./script/exit.ts";
export * from "./script/fork.ts";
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
} from "./script/surroundings.ts";
export * from "./talk/talk.ts";
export * from "./transfer/cp_mv.ts";
export type { GlobOptions, WalkOptions } from "./walks/walker.ts";
export * from "./walks/walks.ts";
