// Changing a file's text in place.

export * from "./inplace.ts";
