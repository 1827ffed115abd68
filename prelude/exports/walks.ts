export * from "../data/data.ts";
export * from "../walks/walks.ts";
export type { GlobOptions, WalkOptions } from "../walks/walker.ts";
