// Ends children and their descendants: SIGTERM first, and SIGKILL for whoever outlasts the grace period.

import { timeOfInterrupt } from "../../host/mod.ts";
import { finishesWithin, pause, pauseSync } from "../../shell/mod.ts";
import { ProcessTree } from "./process_tree.ts";
import type { Stoppable } from "./stoppable.ts";

/** How long a child gets between SIGTERM and SIGKILL, unless it has a `killAfterMs`. */
export const GRACE_MS = 2000;
/** Shorter, since a script with a narrow --allow-run cannot see its children go, and so always waits this long. */
const GRACE_AT_EXIT_MS = 500;
/** SIGKILL cannot be refused, but a process that belongs to another user never gets it. */
const DYING_MS = 200;
const LONGEST_POLL_MS = 100;

/** Ends a child and its descendants, and resolves when the child has been reaped. */
export async function terminate(child: Stoppable, tree: ProcessTree): Promise<void> {
  const grace = child.killAfterMs ?? GRACE_MS;
  const interruptedAt = timeOfInterrupt();
  if (interruptedAt !== undefined) {
    // Ctrl-C reaches the children too, and one that is rolling back must not be cut off.
    if (!child.reaped) tree.refresh();
    if (await endsBy(interruptedAt + grace, child, tree)) return;
  }
  const deadline = performance.now() + grace;
  tree.signal("SIGTERM");
  if (await endsBy(deadline, child, tree)) return;
  tree.signal("SIGKILL");
  await child.exited;
  await descendantsEndBy(tree, performance.now() + DYING_MS);
}

async function endsBy(deadline: number, child: Stoppable, tree: ProcessTree): Promise<boolean> {
  const left = Math.max(0, deadline - performance.now());
  return await finishesWithin(left, child.exited) && await descendantsEndBy(tree, deadline);
}

async function descendantsEndBy(tree: ProcessTree, deadline: number): Promise<boolean> {
  for (let delay = 2; tree.hasDescendants && tree.refresh()?.size !== 0; delay *= 2) {
    const left = deadline - performance.now();
    if (left <= 0) return false;
    await pause(Math.min(delay, LONGEST_POLL_MS, left));
  }
  return true;
}

/** Ends children without the event loop, as the script exits. `others` are trees that were being stopped already. */
export function terminateNow(children: readonly Stoppable[], others: readonly ProcessTree[], hurry: boolean): void {
  const running = children.filter((child) => !child.reaped);
  const tree = new ProcessTree(running);
  if (!hurry && running.length > 0) {
    const deadline = performance.now() + Math.max(...running.map((child) => child.killAfterMs ?? GRACE_AT_EXIT_MS));
    tree.signal("SIGTERM");
    for (let delay = 2; performance.now() < deadline && tree.refresh()?.size !== 0; delay *= 2) {
      pauseSync(Math.min(delay, LONGEST_POLL_MS));
    }
  }
  for (const each of [tree, ...others]) each.signal("SIGKILL");
}
