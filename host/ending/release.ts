// Stops listening for signals after synchronous work, without losing one that came during that work.

import { ignore } from "../../shell/mod.ts";
import { deliverSignals } from "../deno/signal_delivery.ts";
import { keepsPendingSignals } from "../deno/version.ts";
import { atAbruptEnd } from "./abrupt_end.ts";

/**
 * Calls a function that `atAbruptEnd` returned, for a caller that cannot await. Deno delivers a signal only when the
 * event loop turns, and only if there is a listener then, so the listeners must be there until that has happened.
 *
 * But while they are there, Ctrl-C cannot end a blocking `prompt` or a long computation. So where Deno is known to keep
 * the signal meanwhile, they are removed for the rest of the caller's synchronous code. Elsewhere they stay: a signal
 * is then acted on late, but is never lost.
 */
export async function releaseAfterWork(release: () => void): Promise<void> {
  const delivered = deliverSignals();
  if (keepsPendingSignals()) {
    release();
    await undefined;
    release = atAbruptEnd({ now: ignore });
  }
  await delivered;
  release();
}
