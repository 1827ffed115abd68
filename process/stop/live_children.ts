// The children that must not outlive the script. They share one clean-up, so that their grace periods run side by side.

import { atAbruptEnd, type Cleanup } from "../../host/mod.ts";
import { finishesWithin } from "../../shell/mod.ts";
import { claimInterrupt } from "./ctrl_c.ts";
import type { Stoppable } from "./stoppable.ts";
import { GRACE_MS, terminateNow } from "./terminate.ts";

/** How long a signal waits, beyond both grace periods, for what a child held to be released. */
const RELEASE_MS = 2000;

const children = new Set<Stoppable>();
let release: (() => void) | undefined;

/** Closing a child's input runs the script's own code, which may never return, so the wait has a limit. */
function abandonInTime(child: Stoppable): Promise<unknown> {
  return finishesWithin(2 * (child.killAfterMs ?? GRACE_MS) + RELEASE_MS, child.abandon());
}

const ENDING_CHILDREN: Cleanup = {
  now: (hurry) => terminateNow([...children], [...children].flatMap(({ tree }) => tree ?? []), hurry),
  gently: () => Promise.allSettled([...children].map(abandonInTime)),
  claimInterrupt: () => claimInterrupt(children),
};

/** Makes sure that a child is ended when the script ends. */
export function trackChild(child: Stoppable): void {
  if (children.add(child).size === 1) release = atAbruptEnd(ENDING_CHILDREN);
}

/** Undoes `trackChild`. */
export function untrackChild(child: Stoppable): void {
  if (children.delete(child) && children.size === 0) release!();
}
