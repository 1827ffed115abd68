// Says exactly why a child could not start.

import { hasSeparator, isAbsolute, join, peek, presentDryRun, statusIfAny } from "../../disk/mod.ts";
import { blame, causeOf, explain, isGranted, mask, quote, tried } from "../../host/mod.ts";
import { briefly } from "../command/command_line.ts";
import { PATH_DELIMITER } from "../command/settings.ts";
import { searchPathOf, workingDirectoryOf } from "../plan/environment.ts";
import { presentFolder } from "../plan/pinned_path.ts";
import type { Job } from "../plan/plan.ts";
import { identityOf } from "./failure.ts";

/** Restates the error that Deno threw in place of starting a job. */
export function startFailure(job: Job, error: unknown): unknown {
  let cause = causeOf(error);
  tried(() => cause = diagnose(job, error));
  return restated(job, error, cause);
}

function restated(job: Job, error: unknown, cause: string): unknown {
  return blame(Object.assign(explain(error, `run ${briefly(job)}`, mask(cause)) as Error, identityOf(job)), job.site);
}

function missingFolder({ cwd, here }: Job): string {
  return `its working directory (cwd) ${cwd?.name ?? here} does not exist`;
}

function notAFolder({ cwd }: Job): string {
  return `its cwd ${cwd?.name} is not a directory`;
}

/** For a job that is not really started: throws as a start would, if its folder can be seen to be none. */
export function checkFolder(job: Job): void {
  const path = job.cwd?.path ?? job.here;
  const found = path && peek(path, () => ({ status: statusIfAny(path) }));
  if (!found || found.status?.isDirectory) return;
  const error = Object.assign(new Deno.errors.NotFound(), { code: "ENOENT" });
  if (found.status) throw restated(job, error, notAFolder(job));
  if (!presentDryRun()?.assumesFolder(path, error)) throw restated(job, error, missingFolder(job));
}

/** The cause of the error that Deno threw in place of starting a job. */
function diagnose(job: Job, error: unknown): string {
  const { command, cwd } = job;
  const message = error instanceof Error ? error.message : "";
  if (error instanceof Deno.errors.NotCapable) return missingPermission(job, message);
  if (error instanceof Deno.errors.NotFound && presentFolder() === undefined) {
    return "the script's working directory has been deleted: cd to one that exists";
  }
  if (message.includes("No such cwd")) return missingFolder(job);
  if (message.includes("cwd is not a dir")) return notAFolder(job);
  if (error instanceof Deno.errors.PermissionDenied) {
    return `${quote(command)} is not executable (permission denied)${cwd ? `, or ${cwd.name} cannot be entered` : ""}`;
  }
  if (!(error instanceof Deno.errors.NotFound)) {
    return causeOf(new Error(message.replace(/^Failed to spawn '.*?': /, "")));
  }
  const missing = `the program ${quote(command)} was not found`;
  const from = cwd && hasSeparator(command) && !isAbsolute(command) ? ` from ${cwd.name}` : "";
  if (message.includes("No such file")) return `${missing}${from}, or the interpreter on its #! line was not`;
  const advice = /\s/.test(command) ? "; arguments go in an array of their own, or use shells()" : "";
  return `${missing}${hasSeparator(command) ? from : " on PATH"}${advice}`;
}

function missingPermission(job: Job, message: string): string {
  const { command } = job;
  const variable = /^Requires env access to "(.*?)"/.exec(message)?.[1];
  if (variable) {
    return `${job.env.has(variable) ? "removing" : "extending"} the variable ${variable} ` +
      `needs the flag --allow-env=${variable}`;
  }
  const loaderVariables = [...new Set(message.match(/\b(?:DY)?LD_\w+/g))];
  if (loaderVariables.length > 0 && !message.startsWith("Requires run access")) {
    return `with ${loaderVariables.join(" and ")} set, Deno refuses a narrow --allow-run=${command}: ` +
      "unset that for the script or the command, or pass --allow-run without a list";
  }
  const folder = workingDirectoryOf(job);
  if (hasSeparator(command)) {
    const path = isAbsolute(command) || !job.cwd ? command : join(folder!, command.replace(/^\.\//, ""));
    return `Deno needs the flag --allow-run=${path}`;
  }
  // Deno looks up the names in its flags once, as the script starts, and grants the paths that it finds.
  const searchPath = searchPathOf(job, folder);
  if (searchPath === undefined && !isGranted({ name: "run", command })) {
    const ownPath = isGranted({ name: "env", variable: "PATH" }) ? refusedPath(job, Deno.env.get("PATH")) : undefined;
    return `Deno needs the flag --allow-run=${command}${
      ownPath ? `, or if PATH has changed, --allow-run=${ownPath}` : ""
    }`;
  }
  const path = refusedPath(job, searchPath);
  return path === undefined
    ? `PATH leads to a ${quote(command)} that Deno does not allow: give its whole path to --allow-run`
    : `PATH leads to ${quote(path)}, for which Deno needs the flag --allow-run=${path}`;
}

/** Finds the program that Deno refused, by having Deno search one folder at a time. That needs no read permission. */
function refusedPath({ command }: Job, searchPath: string = ""): string | undefined {
  const holdsIt = (PATH: string): boolean => {
    try {
      // No program can start with a NUL in an argument.
      new Deno.Command(command, { args: ["\0"], clearEnv: true, env: { PATH } }).spawn();
    } catch (error) {
      return error instanceof Deno.errors.NotCapable;
    }
    return false;
  };
  const folder = searchPath.split(PATH_DELIMITER).find((entry) => entry !== "" && holdsIt(entry));
  return folder && join(folder, command);
}
