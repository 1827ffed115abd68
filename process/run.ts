// Runs a command to its end.

import type { Call } from "./call.ts";
import { Child } from "./child.ts";
import { type Exit, type Plan, planOf } from "./job.ts";
import { launch } from "./launch.ts";
import type { Wants } from "./wiring.ts";

/** How to run a command. */
export interface RunMode extends Wants {
  /** Whether an exit that is not success throws. */
  check: boolean;
}

/** Resolves when every child has been reaped and the input released. What a dry run skips counts as a success. */
export async function runPlan(plan: Plan, mode: RunMode): Promise<Exit> {
  const launching = launch(plan, mode);
  const child = launching instanceof Child ? launching : await launching;
  if (!child) return { code: 0, signal: null };
  return await child.supervised(mode.check ? child.verdict() : child.outcome());
}

/** Runs a call here and now. */
export function run(call: Call, mode: RunMode): Promise<Exit> {
  return runPlan(planOf(call), mode);
}
