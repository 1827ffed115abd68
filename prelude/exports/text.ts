export type { ReadHandle, WriteHandle } from "../../io/handles.ts";
export type { Printable } from "../../io/text/line_writer.ts";
export type { ReadOptions } from "../../io/text/options.ts";
export { extract, findtree, grep, type GrepOptions, grepText, onFiles, type PathItem } from "../lines/grep.ts";
export * from "../lines/print.ts";
export * from "../lines/sinks.ts";
export * from "../lines/sources.ts";
export * from "../lines/to_lines.ts";
