// What a dry run does in place of running a command.

import { Place, type Word } from "../../disk/mod.ts";
import type { DryRun } from "../../disk/report/dry_run.ts";
import { attempt, DryRunStopped, failure, printable, scriptLine } from "../../host/mod.ts";
import { standardStreamAt } from "../../io/write/path_writer.ts";
import { dropInput } from "../command/call.ts";
import { briefly } from "../command/command_line.ts";
import { reportPlan } from "../plan/dry_run_line.ts";
import type { PinnedFile } from "../plan/pinned_path.ts";
import type { Plan } from "../plan/plan.ts";
import type { Wants } from "../stdio/wiring.ts";

/** Reports a plan in place of running it, and releases its input. Throws if its output is wanted. */
export async function skipPlan(plan: Plan, { stdout, into, background }: Wants): Promise<void> {
  if (stdout) {
    const cause = "this is a dry run, which skips it; if it changes nothing, give it the option { harmless: true }";
    throw failure(`get the output of ${nameInMessages(plan)}`, cause, DryRunStopped);
  }
  reportSkipped(plan, into, background);
  await dropInput(plan);
}

function nameInMessages({ programs }: Plan): string {
  return `${printable(briefly(...programs))}${scriptLine(programs[0].site, " at ")}`;
}

/** Prints the line of a plan that is skipped, and leaves unknown the files that it would write. */
export function reportSkipped(plan: Plan, into: PinnedFile | readonly Word[] = [], background?: boolean): void {
  const [dryRun, name] = [plan.scope!.dryRun as DryRun, nameInMessages(plan)];
  const routes = plan.programs.flatMap(({ stdout, stderr }) => [stdout, stderr]);
  for (const file of [...routes, ..."path" in into ? [into] : into]) {
    if (file instanceof Place) leaveUnknown(dryRun, file, name);
    else if (typeof file === "object" && "place" in file) leaveUnknown(dryRun, file.place.at(file.path), name);
  }
  reportPlan(plan, into, background);
  dryRun.skip(name);
}

/** Makes unknown a file that a skipped command would write. */
function leaveUnknown(dryRun: DryRun, place: Place, command: string): void {
  if (!standardStreamAt(place)) attempt(`write to ${place}`, () => dryRun.writeUnknown(place.path, command));
}
