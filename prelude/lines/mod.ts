// Sources, stages and sinks of lines.

export type { FileMatch } from "./file_search.ts";
export * from "./sinks.ts";
export * from "./sources.ts";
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
} from "./stages.ts";
