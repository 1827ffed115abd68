// Warns of a program that a dry run does not start, and that the real run would not find.

import { hasSeparator } from "../../disk/mod.ts";
import type { DryRun } from "../../disk/report/dry_run.ts";
import { onWindows, printable, quote, warn } from "../../host/mod.ts";
import { holdsFile, programPathsOf } from "../plan/find_program.ts";
import type { Job } from "../plan/plan.ts";
import { isFirstMention } from "./once.ts";

/** Warns once for each program that can be seen not to exist. */
export function warnIfMissing(dryRun: DryRun, job: Job): void {
  // Windows adds an extension to the name, and a rehearsal need not list a program that it never starts.
  if (onWindows || job.scope?.standIns) return;
  const { given, inherited } = programPathsOf(job);
  const isMissing = inherited && [...given, ...inherited].every((path) => holdsFile(path) === false);
  if (!isMissing || !isFirstMention(dryRun, "missing", job.command)) return;
  const where = hasSeparator(job.command) ? "" : " on PATH";
  const unless = dryRun.skippedCommands.size > 0 ? ", unless an earlier command makes it" : "";
  warn(`the program ${printable(quote(job.command))} was not found${where}, so the real run fails here${unless}`);
}
