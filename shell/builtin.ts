/** Loads one of Deno's `node:` modules at the moment of need. Imported up front, each would slow every script's start. */
export function builtin<T>(name: `node:${string}`): T {
  return (globalThis as unknown as { process: { getBuiltinModule(name: string): T } }).process.getBuiltinModule(name);
}
