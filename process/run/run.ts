// Runs a command to its end.

import type { Call } from "../command/call.ts";
import type { Exit } from "../command/results.ts";
import { type Plan, planOf } from "../plan/plan.ts";
import type { Takers, Wants } from "../stdio/wiring.ts";
import { abortOnInterrupt } from "./abort_on_interrupt.ts";
import { launch } from "./launch.ts";

/**
 * Runs a plan until every child has been reaped and the input released. With `"success"` a bad exit throws. What a dry
 * run skips counts as a success.
 */
export function runPlan(plan: Plan, wants: Wants, awaited: "outcome" | "success"): Promise<Exit> {
  const launched = launch(plan, wants);
  return abortOnInterrupt(launched, launched.then((child) => child?.[awaited]() ?? { code: 0, signal: null }));
}

/** Runs a call here and now, and gives how it ended. */
export function run(call: Call, takers: Takers = {}): Promise<Exit> {
  return runPlan(planOf(call), { ...takers, asksForCode: true }, "outcome");
}

/** Runs a call here and now, and throws unless it succeeded. */
export function runChecked(call: Call, takers: Takers = {}): Promise<Exit> {
  return runPlan(planOf(call), takers, "success");
}
