// Copying and moving.

export * from "./cp_mv.ts";
