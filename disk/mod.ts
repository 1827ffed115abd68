// What the folders above take of the disk.

export * from "./disk.ts";
export * from "./file_bytes.ts";
export * from "./identity.ts";
export * from "./links.ts";
export * from "./listing.ts";
export * from "./metadata.ts";
export * from "./mode_bits.ts";
export * from "./path.ts";
export * from "./place.ts";
export * from "./present.ts";
export * from "./real/shared_pipe.ts";
export * from "./remove_own.ts";
export * from "./report/act.ts";
export * from "./report/action.ts";
export * from "./report/words.ts";
export * from "./status.ts";
export * from "./causes.ts";
