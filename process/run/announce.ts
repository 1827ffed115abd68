// Tells of a command as it starts: the user, a dry run, and the scopes that listen.

import { presentDryRun } from "../../disk/mod.ts";
import { presentScope, type Scope, tell } from "../../host/mod.ts";
import { standardStreamAt } from "../../io/write/path_writer.ts";
import { commandLine } from "../command/command_line.ts";
import { noteCommand, noteUnstarted } from "../dry/needs.ts";
import type { PinnedFile } from "../plan/pinned_path.ts";
import type { Job, Plan } from "../plan/plan.ts";
import { isAnnounced, reportPlan } from "../plan/shell_line.ts";
import type { Wants } from "../stdio/wiring.ts";

/** A command may have been made in one scope, and be run in another. */
function scopesOf({ programs }: Plan): Scope[] {
  return [presentScope(), ...programs.map(({ scope }) => scope)].filter((scope) => scope !== undefined);
}

/** Prints the line of a command that is about to start, if a dry run, `verbose` or `echo` calls for one. */
export function announce(plan: Plan, { into, background }: Wants): void {
  const { programs } = plan;
  const dryRun = presentDryRun();
  const isPretended = programs.some(({ role }) => role === "pretended");
  if (!isAnnounced(plan)) {
    const isReported = isPretended || scopesOf(plan).some(({ verbose }) => verbose) ||
      (dryRun && filesOf(programs, into).some(({ path }) => !dryRun.isTemporary(path)));
    if (isReported) reportPlan(plan, into, { background });
    else if (programs.some(({ settings }) => settings.echo)) tell(commandLine(...programs));
    if (isPretended) noteUnstarted(plan);
  }
  if (dryRun && !isPretended) noteCommand(dryRun, programs, false);
}

function filesOf(jobs: readonly Job[], into: PinnedFile | undefined): PinnedFile[] {
  const routes = [into, ...jobs.flatMap(({ stdout, stderr }) => [stdout, stderr])];
  return routes.filter((route) => typeof route === "object").filter(({ place, path }) =>
    !standardStreamAt(place.at(path))
  );
}

/** Tells the scopes that listen of a command that has started. */
export function announceStarted(plan: Plan): void {
  const listeners = new Set(scopesOf(plan).map(({ onCommand }) => onCommand));
  for (const listener of listeners) listener?.(commandLine(...plan.programs));
}
