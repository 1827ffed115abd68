// Starts the children of a plan. Every command passes through here.

import { blame, endingBySignal, inScope, presentScope, tell } from "../../host/mod.ts";
import { commandLine } from "../command/command_line.ts";
import { isSkipped, type Plan } from "../plan/plan.ts";
import { wire } from "../stdio/routing.ts";
import type { Taker, Wants, Wiring } from "../stdio/wiring.ts";
import { Child } from "./child.ts";
import { skipPlan } from "./skip.ts";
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
  const { programs } = plan;
  let wirings: Wiring[];
  try {
    // Nothing new starts while a signal is ending the script.
    if (endingBySignal()) await endingBySignal();
    programs.toReversed().forEach(checkNotAborted);
    if (isSkipped(plan)) return void await skipPlan(plan, wants);
    const wiring = inScope(plan.scope, () => wire(plan, wants));
    wirings = wiring instanceof Promise ? await wiring : wiring;
  } catch (error) {
    await releaseUnstarted(plan.stdin);
    throw blame(error, programs[0].site);
  }
  const echoes = programs.some(({ settings }) => settings.echo);
  if (echoes && !programs.at(-1)!.settings.signal?.aborted) tell(commandLine(...programs));
  const inheritsStdin = !wants.stdout && !wants.background;
  const child = startStages(programs, plan.stdin ?? (inheritsStdin ? "inherit" : undefined), wirings);
  if (child instanceof Child) tellScopes(plan);
  return await child;
}

/** A command may have been made in one scope and be run in another. */
function tellScopes({ programs }: Plan): void {
  const listeners = new Set([presentScope(), ...programs.map(({ scope }) => scope)].map((scope) => scope?.onCommand));
  for (const listener of listeners) listener?.(commandLine(...programs));
}
