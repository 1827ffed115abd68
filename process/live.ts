// The children that are alive. They share one clean-up, so that their grace periods run side by side.

import { atAbruptEnd } from "../temp/cleanup.ts";
import type { Family } from "./family.ts";
import { type Stoppable, terminateNow } from "./stop.ts";

/** A child that must not outlive the script. */
export interface Live extends Stoppable {
  /** Present once the child is being stopped. */
  readonly family: Family | undefined;
  abandon(): Promise<void>;
}

const children = new Set<Live>();
let holds = 0;
let release: (() => void) | undefined;

/** Starts watching for the script's end. This comes before the spawn, so that no signal can fall between the two. */
export function watchOver(): { add(child: Live): void; release(): void } {
  if (holds++ === 0) {
    release = atAbruptEnd({
      now: (hurry) => terminateNow([...children], [...children].flatMap(({ family }) => family ?? []), hurry),
      gently: () => Promise.allSettled([...children].map((child) => child.abandon())),
    });
  }
  let watched: Live | undefined;
  return {
    add: (child) => void children.add(watched = child),
    release(): void {
      children.delete(watched!);
      if (--holds === 0) release?.();
    },
  };
}
