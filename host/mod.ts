// What the folders above take of the runtime and the scope.

export * from "./bytes.ts";
export * from "./deno/signal_delivery.ts";
export * from "./deno/stdin_ref.ts";
export * from "./deno/stdout_buffer.ts";
export * from "./deno/zlib_handle.ts";
export * from "./ending/abrupt_end.ts";
export * from "./ending/release.ts";
export * from "./errors/blame.ts";
export * from "./errors/never_run.ts";
export * from "./errors/quiet.ts";
export * from "./errors/restate.ts";
export * from "./errors/site.ts";
export * from "./errors/stopped.ts";
export * from "./errors/uncaught.ts";
export * from "./lazy.ts";
export * from "./permissions.ts";
export * from "./platform.ts";
export * from "./quoting.ts";
export * from "./context.ts";
export * from "./scope.ts";
export * from "./screen.ts";
export * from "./secret.ts";
export * from "./utf8.ts";
export * from "./variables.ts";
export type { Cleanup } from "./ending/cleanups.ts";
export { maySignalItself } from "./ending/signals.ts";
export { isTerminal } from "./ending/terminal.ts";
