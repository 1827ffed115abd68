// What becomes of a stage whose reader has finished, as `head` does.

import { finishesWithin, ignore } from "../../shell/mod.ts";
import type { Child } from "./child.ts";
import { BROKEN_PIPE_CODE } from "./closed_stdout.ts";

/** How long a stage whose reader has finished may go on, so that a failure of its own can still come to light. */
const LINGER_MS = 500;
/** A stage that writes this much more is not about to end. Unless it has a `lingerMs`, it is stopped at once. */
const LINGER_BYTES = 1 << 20;

/** Gives a child some time to end by itself, and then stops it. Throws if it failed for a reason of its own. */
export async function linger(child: Child, reason: unknown): Promise<void> {
  const { lingerMs } = child.job.settings;
  if (child.wiring.stderr.taker === "stream") child.stderr!.divert(ignore);
  if (lingerMs === Infinity) {
    await child.stdout!.close();
    const { code } = await child.outcome();
    if (code !== BROKEN_PIPE_CODE) await child.success();
    return;
  }
  // The pipe stays open, so that any failure is the child's own.
  const { promise: flooding, resolve } = Promise.withResolvers<void>();
  let bytes = 0;
  child.stdout!.divert(
    lingerMs !== undefined ? ignore : (chunk) => (bytes += chunk.length) > LINGER_BYTES && resolve(),
  );
  if (!child.reaped) await finishesWithin(lingerMs ?? LINGER_MS, Promise.race([child.exited, flooding]));
  if (child.reaped && !child.isDone) await finishesWithin(LINGER_MS, child.done);
  // This closes its input with the same reason, so the stage before it lingers next.
  await child.leave(reason);
  await (child.wasCutShort ? child.outcome() : child.success());
}
