// Copying, moving and mirroring.

export * from "./cp_mv.ts";
export * from "./mirror.ts";
export type { Mirrored } from "./mirror/mirrored.ts";
