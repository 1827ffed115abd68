// Listing folders and trees, and globs.

export type { GlobOptions, WalkOptions } from "./options.ts";
export * from "./walks.ts";
export * from "./dutree.ts";
export * from "./glob/glob.ts";
