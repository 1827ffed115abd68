// Loads a dependency or a large part of the library at its first use.

import { outsideContexts } from "./runtime.ts";

/** Wraps an `import()` of a part that most scripts never use. Asking Deno again for a loaded module is slow. */
export function onDemand<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  // Deno stays in the context of an `import()` afterwards, so that unrelated event listeners would run in that scope.
  return () => loading ??= outsideContexts(load);
}
