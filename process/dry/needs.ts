// Tells a dry run what the real run must be allowed, in order to start a command.

import { hasSeparator, isAbsolute } from "../../disk/mod.ts";
import type { DryRun } from "../../disk/report/dry_run.ts";
import { inScope, mask, presentScope } from "../../host/mod.ts";
import { commandLine } from "../command/command_line.ts";
import { holdsFile, programPathsOf } from "../plan/find_program.ts";
import { canonical, seenFrom } from "../plan/pinned_path.ts";
import type { Job, Plan } from "../plan/plan.ts";
import { stagesOf } from "../plan/shell_line.ts";
import { warnIfMissing } from "./missing_program.ts";

/** Deno starts nothing under a narrow `--allow-run` while one of these is set. */
const LOADER_VARIABLE = /^(DY)?LD_/;

/** Notes a command that a dry run skips or pretends, with those that feed it, and warns of missing programs. */
export function noteUnstarted(plan: Plan): void {
  const dryRun = plan.scope!.dryRun as DryRun;
  const { jobs } = stagesOf(plan);
  inScope(plan.scope, () => {
    for (const job of jobs) warnIfMissing(dryRun, job);
    noteCommand(dryRun, jobs, true);
  });
}

/** Notes the stages of one command, and all that starting them takes. */
export function noteCommand(dryRun: DryRun, jobs: readonly Job[], isSkipped: boolean): void {
  if (presentScope()?.isAnswer) return;
  const programs = jobs.map(allowedName).map(mask);
  dryRun.noteCommand({ program: programs[0], line: commandLine(...jobs), isSkipped });
  for (const program of programs) dryRun.needs("run", program);
  for (const { env, settings: { clearEnv, extraPath = [] } } of jobs) {
    if (extraPath.length > 0 && !env.has("PATH")) dryRun.needs("env", "PATH");
    for (const [name, value] of env) {
      if (value === undefined && !clearEnv) dryRun.needs("env", name);
      if (value && LOADER_VARIABLE.test(name)) dryRun.needs("run");
    }
  }
}

/** What `--allow-run` must name. Deno seeks a bare name in the script's own `PATH`, so any other program needs its path. */
function allowedName(job: Job): string {
  const { given } = programPathsOf(job);
  const path = hasSeparator(job.command) ? given[0] : given.find(holdsFile);
  if (path === undefined) return job.command;
  const seen = seenFrom(job.here, canonical(path, path.includes("/..")));
  return isAbsolute(seen) ? seen : `./${seen}`;
}
