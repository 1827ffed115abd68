// A harmless command really runs, and so sees the real disk where the script sees the picture.

import { hasSeparator, isAbsolute, join, presentDryRun, visibleStatus } from "../../disk/mod.ts";
import type { DryRun } from "../../disk/report/dry_run.ts";
import { DryRunStopped, failure, ifPossible, mask, printable, quote, tell } from "../../host/mod.ts";
import { briefly, nameWithLine } from "../command/command_line.ts";
import { workingDirectoryOf } from "../plan/environment.ts";
import { holdsFile, programPathsOf } from "../plan/find_program.ts";
import { canonical, seenFrom } from "../plan/pinned_path.ts";
import { firstToStart, type Job, type Plan } from "../plan/plan.ts";
import { checkFolder } from "../run/start_failure.ts";
import { isFirstMention } from "./once.ts";

/** In a dry run, tells where the harmless stages of a plan will not see what the script sees, and throws if they cannot start. */
export function checkHarmless(plan: Plan): void {
  const dryRun = presentDryRun();
  if (!dryRun) return;
  for (const job of plan.programs.slice(firstToStart(plan)).filter(({ role }) => role === "runs")) {
    checkStartsForReal(dryRun, job);
    remarkOnChanges(dryRun, job);
  }
}

/** Throws if a job's folder or its program is only in the picture. */
function checkStartsForReal(dryRun: DryRun, job: Job): void {
  checkFolder(job);
  const stop = (what: string): never => {
    const cause = `${what} exists only in this dry run, and a harmless command sees the real disk; ` +
      "let { pretend } stand in for it";
    throw failure(`run ${nameWithLine([job])}`, cause, DryRunStopped);
  };
  const folder = workingDirectoryOf(job);
  if (folder && isOnlyPictured(dryRun, folder)) stop(`its working directory ${mask(job.cwd?.name ?? quote(folder))}`);
  const program = programPathsOf(job).given.find(holdsFile);
  if (program && isOnlyPictured(dryRun, program)) stop(`the program ${mask(quote(program))}`);
}

function isOnlyPictured({ beneath }: DryRun, path: string): boolean {
  const pictured = visibleStatus(path);
  if (!pictured || !beneath.may("read", path)) return false;
  return ifPossible(() => beneath.stat(path))?.isDirectory !== pictured.isDirectory;
}

/** Prints a comment if a harmless job's arguments, or else its folder, name something that the picture has changed. */
function remarkOnChanges(dryRun: DryRun, job: Job): void {
  const folder = workingDirectoryOf(job);
  if (folder === undefined) return;
  const named = pathsNamedBy(job).map((path) => isAbsolute(path) ? path : join(folder, path));
  const changed = [...named, folder].find((path) => dryRun.differsAt(path));
  if (changed === undefined || !isFirstMention(dryRun, "changed", job.command, subcommandOf(job), changed)) return;
  const shown = canonical(changed, false) === job.here ? "." : seenFrom(job.here, canonical(changed, false));
  tell(printable(`# ${briefly(job)} sees the real disk, without this dry run's changes to ${mask(quote(shown))}`));
}

/** The words of a job that may be paths, such as `a` and `b` in `diff a --to-file=b`. */
function pathsNamedBy({ command, args, script }: Job): string[] {
  const words = script ? [...script.text.split(/[\s;|&<>()'"]+/), ...script.args] : args;
  const values = words.flatMap((word) => [word, word.slice(word.indexOf("=") + 1)]);
  return [...new Set([...hasSeparator(command) ? [command] : [], ...values])].filter((word) => word !== "");
}

function subcommandOf({ args, script }: Job): string {
  return script?.text ?? args[0] ?? "";
}
