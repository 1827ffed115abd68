// What the folders above take of the disk.

export * from "./gate/descriptor.ts";
export * from "./gate/gate.ts";
export * from "./gate/libc.ts";
export * from "./gate/report.ts";
export * from "./links.ts";
export * from "./path.ts";
export * from "./place.ts";
