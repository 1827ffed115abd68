export * from "../data/data.ts";
export type { ChecksumOptions, DownloadOptions } from "../data/options.ts";
export * from "../walks/walks.ts";
export type { GlobOptions, WalkOptions } from "../walks/walker.ts";
