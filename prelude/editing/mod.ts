// Changing a file's text in place.

export * from "./ensure_line.ts";
export * from "./inplace.ts";
export type { EditOptions } from "./start.ts";
export * from "./update.ts";
