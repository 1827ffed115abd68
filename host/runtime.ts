// What the runtime lets a script do, and how to load things only when they are needed.

/** Whether the script holds the whole of a permission. Asking this never prompts. */
export function isGranted(permission: Deno.PermissionDescriptor): boolean {
  const { state, partial } = Deno.permissions.querySync(permission);
  return state === "granted" && !partial;
}

/** Loads one of Deno's `node:` modules at the moment of need. Imported up front, each would slow every script's start. */
export function builtin<T>(name: `node:${string}`): T {
  return (globalThis as unknown as { process: { getBuiltinModule(name: string): T } }).process.getBuiltinModule(name);
}

let outsideContexts: (<R>(work: () => R) => R) | undefined;

/** A value that follows the code through awaits and callbacks. */
export interface Context<T> {
  run<R>(value: T, work: () => R): R;
  getStore(): T | undefined;
}

/** Makes a context. The first one loads a `node:` module, so none is made before it is needed. */
export function newContext<T>(): Context<T> {
  const { AsyncLocalStorage } = builtin<{
    AsyncLocalStorage: { new (): Context<T>; snapshot(): typeof outsideContexts };
  }>("node:async_hooks");
  outsideContexts ??= AsyncLocalStorage.snapshot();
  return new AsyncLocalStorage();
}

/** Wraps an `import()` of a part that most scripts never use. Asking Deno again for a loaded module is slow. */
export function onDemand<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  // Deno leaves the context of an import behind, where event listeners would find it.
  return () => loading ??= outsideContexts ? outsideContexts(load) : load();
}

/** Whether a value can name an environment variable. */
export function isVariableName(name: unknown): boolean {
  return typeof name === "string" && /^[^=\0]+$/.test(name);
}
