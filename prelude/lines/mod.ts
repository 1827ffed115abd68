// Sources, stages and sinks of lines.

export * from "./cache.ts";
export type { FileMatch } from "./file_search.ts";
export * from "./grep_files.ts";
export * from "./print.ts";
export * from "./sed.ts";
export * from "./sinks.ts";
export * from "./sources.ts";
export { extract, findtree, grep, type GrepOptions, grepText, onFiles, type PathItem } from "./stages.ts";
export * from "./to_lines.ts";
