// The sinks that need no I/O.

import { checkArity, describe } from "./checks.ts";
import { ignore } from "./cursor.ts";
import { collect, drain } from "./drain.ts";
import { takeFirst } from "./operators.ts";
import { cursorOf, type Source } from "./source.ts";

/**
 * Runs a source to its end for its effects, and drops the items.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { glob, rm, sh } from "@terrapin/shell";
 *
 * await sh(glob("build/*.o").map(rm));
 * ```
 */
export async function sh(source: Source<unknown>): Promise<void> {
  checkArity("sh", arguments, 1, "for several sources, write sh(cat(a, b))");
  await drain(cursorOf("sh", source), ignore);
}

/**
 * Gives the only item of a source, and throws if there is none or more than one.
 *
 * Permissions: none.
 *
 * @example
 * ```ts
 * import { glob, single } from "@terrapin/shell";
 *
 * const wheel = await single(glob("dist/*.whl"));
 * ```
 */
export async function single<T>(source: Source<T>): Promise<T> {
  checkArity("single", arguments, 1);
  const items = await collect(takeFirst(cursorOf("single", source), 2));
  if (items.length === 1) return items[0];
  const found = items.length === 0 ? "none" : `more than one, starting with ${items.map(describe).join(" and ")}`;
  throw new Error(`single expected exactly one item, but the source had ${found}`);
}
