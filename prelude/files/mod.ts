// Single files and folders: making, removing, modes, status and locks.

export * from "./exists.ts";
export * from "./fields.ts";
export * from "./folders.ts";
export * from "./lock.ts";
export * from "./modes.ts";
export * from "./open.ts";
export * from "./remove.ts";
export * from "./sizes.ts";
export * from "./status.ts";
export * from "./symlink.ts";
export * from "./touch.ts";
export * from "./which.ts";
