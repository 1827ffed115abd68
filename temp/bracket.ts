import { causeOf, warn } from "../host/mod.ts";
import { checkArity, checkFunction } from "../shell/mod.ts";

/**
 * Acquires a resource, uses it, and releases it whatever happens. If `use` and `release` both fail, the error of `use`
 * is thrown and the other becomes a warning on stderr.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { $, Temp } from "@terrapin/shell";
 *
 * await Temp.bracket(() => $`git stash`, () => $`git stash pop`, () => $`deno test`);
 * ```
 */
export async function bracket<A, R>(
  acquire: () => A | PromiseLike<A>,
  release: (resource: A) => unknown,
  use: (resource: A) => R | PromiseLike<R>,
): Promise<R> {
  for (const step of [acquire, release, use]) checkFunction("bracket", step);
  checkArity("bracket", arguments, 3);
  const resource = await acquire();
  let result: R;
  try {
    result = await use(resource);
  } catch (error) {
    try {
      await release(resource);
    } catch (second) {
      warn(`releasing a resource failed too: ${causeOf(second)}`);
    }
    throw error;
  }
  await release(resource);
  return result;
}
