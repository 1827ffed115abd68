// Starts the children of a plan. Every command passes through here.

import { blame, endingBySignal, inScope } from "../../host/mod.ts";
import { checkHarmless } from "../dry/harmless.ts";
import { skipPlan, withoutSkippedStages } from "../dry/skip.ts";
import { isSkipped, type Plan } from "../plan/plan.ts";
import { wire } from "../stdio/routing.ts";
import type { Taker, Wants, Wiring } from "../stdio/wiring.ts";
import { announce, announceStarted } from "./announce.ts";
import { Child } from "./child.ts";
import { startStages } from "./stages.ts";
import { checkNotAborted, releaseUnstarted } from "./start_child.ts";

/**
 * Starts a plan, takes over its input, and gives its last child. A dry run may give none, if no output is wanted.
 *
 * Unless a file has to be opened first, the child starts before this returns, so that it gets the variables of the
 * moment of the call.
 */
export function launch(plan: Plan, wants: Wants & { stdout: Taker }): Promise<Child>;
export function launch(plan: Plan, wants: Wants): Promise<Child | undefined>;
export async function launch(plan: Plan, wants: Wants): Promise<Child | undefined> {
  let starting = plan;
  let wirings: Wiring[];
  try {
    // Nothing new starts while a signal is ending the script.
    if (endingBySignal()) await endingBySignal();
    plan.programs.toReversed().forEach(checkNotAborted);
    if (isSkipped(plan)) return void await skipPlan(plan, wants);
    const wiring = inScope(plan.scope, () => {
      // Whoever has opened a file has checked before that, so that a draft is not taken for a change.
      if (!wants.into?.opened) checkHarmless(plan);
      return wire(starting = withoutSkippedStages(plan), wants);
    });
    wirings = wiring instanceof Promise ? await wiring : wiring;
  } catch (error) {
    await releaseUnstarted(plan.stdin);
    throw blame(error, plan.programs[0].site);
  }
  if (!plan.programs.at(-1)!.settings.signal?.aborted) inScope(plan.scope, () => announce(plan, wants));
  const inheritsStdin = !wants.stdout && !wants.background;
  const child = startStages(starting.programs, starting.stdin ?? (inheritsStdin ? "inherit" : undefined), wirings);
  if (child instanceof Child) announceStarted(plan);
  return await child;
}
