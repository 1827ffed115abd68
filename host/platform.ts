// What the operating system and Node's built-in modules give.

/** Whether the script runs on Windows. */
export const onWindows: boolean = Deno.build.os === "windows";

/** Loads a `node:` module at the moment of need. Imported up front, each would slow every script's start. */
export function builtin<T>(name: `node:${string}`): T {
  return (globalThis as unknown as { process: { getBuiltinModule(name: string): T } }).process.getBuiltinModule(name);
}

/** Whether a value can name an environment variable. */
export function isVariableName(name: unknown): boolean {
  return typeof name === "string" && /^[^=\0]+$/.test(name);
}
