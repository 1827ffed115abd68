// Loads a dependency or a large part of the library at its first use.

import { momentary } from "../shell/pace.ts";
import { outsideContexts } from "./context.ts";

/**
 * Wraps an `import()` of a part that most scripts never use. Asking Deno again for a loaded module is slow, so a
 * success is kept. After a failure the next call asks again. That helps when a file of an npm package could not be
 * read, as for lack of descriptors. Deno itself remembers a module that was not found, until the script ends.
 */
export function onDemand<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  const forget = (error: unknown): never => {
    loading = undefined;
    throw error;
  };
  // Deno stays in the context of an `import()` afterwards, so that unrelated event listeners would run in that scope.
  return () => momentary(loading ??= outsideContexts(load).catch(forget));
}
