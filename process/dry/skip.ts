// What a dry run does in place of running a command.

import { disk, peek, Place, presentDryRun, statusIfAny } from "../../disk/mod.ts";
import type { DryRun } from "../../disk/report/dry_run.ts";
import { attempt, DryRunStopped, failure, inScope, mask, quote } from "../../host/mod.ts";
import { shortcutsOf } from "../../io/shortcuts.ts";
import { standardStreamAt } from "../../io/write/path_writer.ts";
import { Cursor } from "../../shell/mod.ts";
import { dropInput } from "../command/call.ts";
import { nameWithLine } from "../command/command_line.ts";
import type { PinnedFile } from "../plan/pinned_path.ts";
import { firstToStart, type Job, type Plan } from "../plan/plan.ts";
import { isAnnounced, type LineMarks, type Redirect, reportPlan } from "../plan/shell_line.ts";
import { checkFolder } from "../run/start_failure.ts";
import type { Wants } from "../stdio/wiring.ts";
import { noteUnstarted } from "./needs.ts";

const WAYS_ON = "if it changes nothing, give it { harmless: true }, or else let { pretend } stand in for it";

/** Reports a plan in place of running it, and releases its input. Throws if its output is wanted. */
export async function skipPlan(plan: Plan, { stdout, into, ...marks }: Wants): Promise<void> {
  if (stdout) {
    if (!isAnnounced(plan)) noteUnstarted(plan);
    throw stoppedBy(plan.programs);
  }
  reportSkipped(plan, into, marks);
  await dropInput(plan);
}

/** The error for whoever wants the output of skipped stages. */
function stoppedBy(jobs: readonly Job[]): Error {
  return failure(
    `get the output of ${nameWithLine(jobs)}`,
    `this is a dry run, which skips it; ${WAYS_ON}`,
    DryRunStopped,
  );
}

/** Prints the line of a plan that is skipped, and leaves unknown the files that it would write. */
export function reportSkipped(plan: Plan, into: Redirect = [], marks: LineMarks = {}): void {
  inScope(plan.scope, () => {
    const dryRun = presentDryRun()!;
    const name = nameWithLine(plan.programs);
    plan.programs.forEach(checkFolder);
    checkInputFile(dryRun, plan);
    leaveFilesUnknown(dryRun, plan.programs, name);
    const sink = sinkOf(into);
    if (sink) leaveUnknown(dryRun, sink.place, name);
    if (sink?.hasDraft) dryRun.needsToReplace(sink.place.path);
    reportPlan(plan, into, marks);
    noteUnstarted(plan);
    dryRun.skip(name);
  });
}

/** The part of a plan that starts: all of it, unless a pretended stage answers for skipped ones before it too. */
export function withoutSkippedStages(plan: Plan): Plan {
  const first = firstToStart(plan);
  if (first === 0) return plan;
  const skipped = plan.programs.slice(0, first);
  leaveFilesUnknown(presentDryRun()!, skipped, nameWithLine(skipped));
  const stdin = new Cursor<Uint8Array>({
    pure: true,
    source: plan.stdin === "inherit" ? undefined : plan.stdin,
    next(): never {
      throw stoppedBy(skipped);
    },
  });
  return { ...plan, programs: plan.programs.slice(first), stdin };
}

/** The file of `.to`, or of a sink such as `output`, and whether the real run would write it through a draft. */
function sinkOf(into: Redirect): { place: Place; hasDraft: boolean } | undefined {
  if ("path" in into) {
    return standardStreamAt(placeOfFile(into)) ? undefined : { place: placeOfFile(into), hasDraft: true };
  }
  const place = into.find((word) => word instanceof Place);
  const appends = into.some((word) => typeof word === "object" && "syntax" in word && word.syntax === ">>");
  return place && !standardStreamAt(place) ? { place, hasDraft: !appends } : undefined;
}

function placeOfFile({ place, path }: PinnedFile): Place {
  return place.at(path);
}

function leaveFilesUnknown(dryRun: DryRun, jobs: readonly Job[], command: string): void {
  const files = jobs.flatMap(({ stdout, stderr }) => [stdout, stderr]).filter((route) => typeof route === "object");
  for (const place of files.map(placeOfFile)) if (!standardStreamAt(place)) leaveUnknown(dryRun, place, command);
}

function leaveUnknown(dryRun: DryRun, place: Place, command: string): void {
  attempt(`write to ${mask(`${place}`)}`, () => dryRun.writeUnknown(place.path, command));
}

/** A skipped command's input is never read, but the real run would need its file. */
function checkInputFile(dryRun: DryRun, { source }: Plan): void {
  const path = source && shortcutsOf(source).file?.();
  if (path === undefined) return;
  dryRun.needs("read", path);
  const mayBeMade = dryRun.skippedCommands.size > 0;
  if (mayBeMade || !peek(path, () => statusIfAny(path) === undefined)) return;
  attempt(`read ${mask(quote(path))}`, () => disk().stat(path));
}
