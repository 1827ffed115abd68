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

export * from "../shell/duplicates.ts";
export type { Fold, PickingFold } from "../shell/fold.ts";
export { countChars, countLines, countWords } from "../shell/folds.ts";
export * from "../shell/gathering.ts";
export * from "../shell/make.ts";
export type { ParallelOptions } from "../shell/parallel_map.ts";
export { type ForEachOptions, type Pipe, Shell } from "../shell/shell.ts";
export * from "../shell/sinks.ts";
export * from "../shell/sorting.ts";
export type { Source } from "../shell/source.ts";
export * from "../shell/stages.ts";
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
export { cd, pushd, pwd } from "./script/folder.ts";
export * from "./script/within.ts";
export * from "./exports/talk.ts";
export * from "./exports/text.ts";
export * from "./exports/files.ts";
export * from "./exports/patterns.ts";
export * from "./exports/signals.ts";
export * from "./exports/walks.ts";
export * from "./exports/commands.ts";
