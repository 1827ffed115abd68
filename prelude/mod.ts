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
export { nub, nubOn, uniq, uniqBy, uniqOn } from "../shell/duplicates.ts";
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
export type { ReadHandle, WriteHandle } from "../bytes/io/handles.ts";
export type { OutputOptions } from "../bytes/io/sinks.ts";
export type { Printable } from "../bytes/text/line_writer.ts";
export type { ReadOptions } from "../bytes/text/options.ts";
export { cut, type Matcher } from "../pattern/matcher.ts";
export type { Pattern } from "../pattern/pattern.ts";
export type { Replacement } from "../pattern/substitute.ts";
export * from "./editing/inplace.ts";
export * from "./editing/update.ts";
export * from "./lines/cache.ts";
export { extract, findtree, grep, type GrepOptions, grepText, onFiles, type PathItem } from "./lines/grep.ts";
export * from "./lines/print.ts";
export * from "./lines/sed.ts";
export * from "./lines/sinks.ts";
export * from "./lines/sources.ts";
export * from "./lines/to_lines.ts";

// Files.
export type { PathLike } from "../temp/path.ts";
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
} from "./files/ask.ts";
export { cp } from "./files/copy.ts";
export * from "./files/copy_tree.ts";
export * from "./files/create.ts";
export * from "./files/modes.ts";
export * from "./files/move.ts";
export * from "./files/open.ts";
export { rm, rmdir, rmtree } from "./files/remove.ts";
export * from "./files/sizes.ts";
export * from "./files/status.ts";
export * from "./files/which.ts";
export * from "./walks/glob.ts";
export * from "./walks/ls.ts";
export type { WalkOptions } from "./walks/walker.ts";

// Commands.
export type { Captured, CapturedWithErr } from "../bytes/commands/level.ts";
export {
  type Argument,
  type CommandOptions,
  type CommandSpec,
  INHERIT,
  type ShellOptions,
} from "../bytes/commands/options.ts";
export * from "../bytes/commands/run.ts";
export { type FailureFacts, ProcFailed, ShellFailed } from "../process/failure.ts";
export type { Exit, ProcessOptions } from "../process/job.ts";
export type { Tagged } from "../process/stream.ts";
export * from "./commands/capture.ts";
export type { Command, CommandTag } from "./commands/command.ts";
export * from "./commands/dollar.ts";
export * from "./commands/stream.ts";

// The script.
export { cleanupOnSignal } from "../temp/cleanup.ts";
export * from "./script/clock.ts";
export * from "./script/directory.ts";
export * from "./script/environment.ts";
export { args as arguments, exportEnv as export } from "./script/environment.ts";
export * from "./script/exit.ts";
export * from "./script/fork.ts";
