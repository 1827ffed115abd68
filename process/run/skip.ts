// What a dry run does in place of running a command.

import { failure, printable } from "../../host/mod.ts";
import { dropInput } from "../command/call.ts";
import { briefly } from "../command/command_line.ts";
import { reportPlan } from "../plan/dry_run_line.ts";
import type { Plan } from "../plan/plan.ts";
import type { Wants } from "../stdio/wiring.ts";

/** Reports a plan in place of running it, and releases its input. Throws if its output is wanted. */
export async function skipPlan(plan: Plan, { stdout, into, background }: Wants): Promise<void> {
  if (stdout) {
    throw failure(
      `get the output of ${printable(briefly(...plan.programs))}`,
      "this is a dry run, which skips it; if it changes nothing, give it the option { harmless: true }",
    );
  }
  reportPlan(plan, into, background);
  await dropInput(plan);
}
