// Listing folders and trees, and globs.

export type { GlobOptions, WalkOptions } from "./walker.ts";
export * from "./walks.ts";
