// Stops a command when the forked task that waits for it is stopped.

import { ignore, supervise } from "../../shell/mod.ts";
import type { Child } from "./child.ts";

/**
 * Waits for work that ends with a child, and aborts that child if the calling task is interrupted meanwhile. The child
 * may still be on its way, since a task interrupts only what has announced itself by then.
 */
export function abortOnInterrupt<T>(launched: Child | Promise<Child | undefined>, work: Promise<T>): Promise<T> {
  let child: Child | undefined;
  const known = Promise.resolve(launched).then((started) => child = started, ignore);
  const release = supervise((reason) => known.then(() => child?.stop({ kind: "abort", reason })));
  return release ? work.finally(() => release(!child?.wasAborted)) : work;
}
