// Waits until Deno has delivered the signals that have come, for which it has no call. This rests on the order in which
// its event loop reports things.

import { ignore, turn } from "../../shell/mod.ts";
import { momentary } from "../../shell/pace.ts";
import { turnMayMissSignals } from "./version.ts";

/** Enough to hash that Deno hands the work to another thread. */
const SMALL_WORK_BYTES = 1 << 16;
/** More than a promise needs to settle if it waits for nothing outside. */
const ENOUGH_MICROTASKS = 20;

let latestDelivery: Promise<void> | undefined;

/** Lets a signal be delivered that came during synchronous work. Callers go on in the order in which they came. */
export function deliverSignals(): Promise<void> {
  // One turn of the event loop is not always enough. It can end before the signal is delivered on Deno 2.8, where it
  // waits for a timer, and on 2.9 just after an `import()`.
  latestDelivery = Promise.all([latestDelivery, turn(), turnMayMissSignals() && workOnThread()]).then(ignore);
  return momentary(latestDelivery);
}

/**
 * Waits for some work on another thread, whose end Deno reports in the same queue as signals. Work that is over before
 * the event loop gets control has not passed through that queue, so it is repeated.
 */
async function workOnThread(): Promise<void> {
  for (let wasAwaited = false; !wasAwaited;) {
    let isOver = false;
    const work = crypto.subtle.digest("SHA-256", new Uint8Array(SMALL_WORK_BYTES)).then(() => isOver = true);
    for (let i = 0; i < ENOUGH_MICROTASKS; i++) await undefined;
    wasAwaited = !isOver;
    await work;
  }
}
