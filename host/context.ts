// Contexts: values that follow the code through awaits and callbacks.

import { builtin } from "./platform.ts";

/** A value that follows the code through awaits and callbacks. */
export interface Context<T> {
  run<R>(value: T, work: () => R): R;
  getStore(): T | undefined;
}

interface AsyncHooks {
  AsyncLocalStorage: { new <T>(): Context<T>; snapshot(): <R>(work: () => R) => R };
}

/** With the name itself in an `import()`, users' scripts would be checked against Node's global types. */
const ASYNC_HOOKS = "node:async_hooks";
let asyncHooks: AsyncHooks | undefined;
/** Goes back to the time before the first context was made. */
let beforeContexts: (<R>(work: () => R) => R) | undefined;

/** Makes a context. The first one loads a `node:` module, so none is made before it is needed. */
export function newContext<T>(): Context<T> {
  const { AsyncLocalStorage } = asyncHooks ??= builtin<AsyncHooks>(ASYNC_HOOKS);
  beforeContexts ??= AsyncLocalStorage.snapshot();
  return new AsyncLocalStorage<T>();
}

/** Loads what `newContext` needs. On Deno 2.9, `builtin` would make a short script take a quarter longer. */
export async function prepareContexts(): Promise<void> {
  asyncHooks ??= await import(ASYNC_HOOKS);
}

/** Runs work where none of the library's contexts has a value. */
export function outsideContexts<R>(work: () => R): R {
  return beforeContexts ? beforeContexts(work) : work();
}
