// What the folders above take of the runtime and the scope.

export * from "./blame.ts";
export * from "./bytes.ts";
export * from "./cleanup.ts";
export * from "./errors.ts";
export * from "./quoting.ts";
export * from "./runtime.ts";
export * from "./scope.ts";
export * from "./screen.ts";
export * from "./secret.ts";
export * from "./uncaught.ts";
