// As in bash, Ctrl-C is the business of a child that has the terminal, and ends the script only if it ends that child.

import { endBy, isTerminal } from "../../host/mod.ts";
import type { Exit } from "../command/results.ts";
import type { Stoppable } from "./stoppable.ts";
import { GRACE_MS } from "./terminate.ts";

/** For each child that had the terminal at a SIGINT, when the last one came. */
const interrupted = new WeakMap<Stoppable, number>();

/** Whether a child was given the terminal, and is not being stopped. */
export function hasTerminal(child: Stoppable): boolean {
  return child.inheritsStdio && !child.tree && isTerminal(Deno.stdin) && isTerminal(Deno.stdout);
}

/** Decides at a SIGINT whether some children deal with it. If so, the script ends only if one of them ends of it. */
export function claimInterrupt(children: ReadonlySet<Stoppable>): boolean {
  const holders = (): Stoppable[] => [...children].filter((child) => !child.reaped && hasTerminal(child));
  const endScript = (): void => void endBy("SIGINT", Promise.all(holders().map(({ exited }) => exited)));
  if (holders().length === 0) return false;
  for (const child of holders()) {
    if (!interrupted.has(child)) child.exited.then((exit) => endedByInterrupt(child, exit) && endScript());
    interrupted.set(child, performance.now());
  }
  // Deno may report the end of a child that this very signal has killed before it reports the signal.
  if ([...children].some((child) => child.reaped && hasTerminal(child))) endScript();
  return true;
}

/** A child that catches SIGINT to tidy up does not die of it, so one that ends soon afterwards counts too. */
function endedByInterrupt(child: Stoppable, { signal }: Exit): boolean {
  return signal === "SIGINT" || performance.now() - interrupted.get(child)! <= (child.killAfterMs ?? GRACE_MS);
}
