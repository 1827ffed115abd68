// What the runtime lets a script do, and how to load things only when they are needed.

/** Whether the script runs on Windows. */
export const onWindows: boolean = Deno.build.os === "windows";

/** Whether the script holds the whole of a permission. Asking this never prompts. */
export function isGranted(permission: Deno.PermissionDescriptor): boolean {
  const { state, partial } = Deno.permissions.querySync(permission);
  return state === "granted" && !partial;
}

const PERMISSIONS = ["ffi", "sys", "net", "env", "run", "import", "write", "read"] as const;

/** Whether the script holds every permission, as under `--allow-all`. */
export function isAllGranted(): boolean {
  return PERMISSIONS.every((name) => isGranted({ name }));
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

interface AsyncHooks {
  AsyncLocalStorage: { new <T>(): Context<T>; snapshot(): typeof outsideContexts };
}

/** With the name itself in an `import()`, users' scripts would be checked against Node's global types. */
const ASYNC_HOOKS = "node:async_hooks";
let asyncHooks: AsyncHooks | undefined;

/** Makes a context. The first one loads a `node:` module, so none is made before it is needed. */
export function newContext<T>(): Context<T> {
  const { AsyncLocalStorage } = asyncHooks ??= builtin<AsyncHooks>(ASYNC_HOOKS);
  outsideContexts ??= AsyncLocalStorage.snapshot();
  return new AsyncLocalStorage<T>();
}

/** Loads what `newContext` needs. That takes a third of the time that it does through `builtin`. */
export async function prepareContexts(): Promise<void> {
  asyncHooks ??= await import(ASYNC_HOOKS);
}

/** Wraps an `import()` of a part that most scripts never use. Asking Deno again for a loaded module is slow. */
export function onDemand<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  // Deno leaves the context of an import behind, where event listeners would find it.
  return () => loading ??= outsideContexts ? outsideContexts(load) : load();
}

/** Deno's private list of the listeners for an event of the script, which it keeps up to date. It needs one to be there. */
export function listenersFor(event: string): readonly { callback: unknown }[] | undefined {
  for (const key of Object.getOwnPropertySymbols(globalThis)) {
    const list = Object.getOwnPropertyDescriptor(globalThis, key)!.value?.listeners?.[event];
    if (Array.isArray(list)) return list;
  }
}

/** Whether a value can name an environment variable. */
export function isVariableName(name: unknown): boolean {
  return typeof name === "string" && /^[^=\0]+$/.test(name);
}
