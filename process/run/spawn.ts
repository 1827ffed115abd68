// Starts a real process, with Deno.

import { hasSeparator, isAbsolute, join, presentDryRun, visibleStatus } from "../../disk/mod.ts";
import { failure, isDry, quote, tried } from "../../host/mod.ts";
import type { Exit } from "../command/results.ts";
import { searchPathOf, workingDirectoryOf } from "../plan/environment.ts";
import { presentFolder } from "../plan/pinned_path.ts";
import type { Job } from "../plan/plan.ts";
import { stdinPipe } from "../stdio/stdin_pipe.ts";
import type { Process, Stdio } from "./process.ts";

/** Where the script began. A child that runs there keeps the script's `PWD`, which may lead there through links. */
const FIRST_FOLDER = presentFolder();

function denoChildOf(job: Job, stdio: Stdio): Deno.ChildProcess {
  const { clearEnv = false, harmless = false } = job.settings;
  const cwd = workingDirectoryOf(job);
  const env: Record<string, string> = {};
  if (cwd !== undefined && cwd !== FIRST_FOLDER && !clearEnv && !job.env.has("PWD")) env.PWD = cwd;
  const searchPath = searchPathOf(job, cwd);
  const hidden: [string, string][] = [];
  try {
    for (const [name, value] of job.env) {
      if (value !== undefined) env[name] = value;
      else if (!clearEnv && Deno.env.has(name)) {
        // Deno cannot leave out one variable, and copying all the others would need access to all of them.
        hidden.push([name, Deno.env.get(name)!]);
        Deno.env.delete(name);
      }
    }
    if (searchPath !== undefined) env.PATH = searchPath;
    const options = { args: job.args, cwd, env, clearEnv, ...stdio } as Deno.CommandOptions;
    if (!harmless && isDry()) {
      throw failure(`run ${quote(job.command)}`, "this is a dry run, and it is not marked harmless");
    }
    presentDryRun()?.noteProgram();
    return new Deno.Command(job.command, options).spawn();
  } finally {
    for (const [name, value] of hidden) Deno.env.set(name, value);
  }
}

/** Deno has no names for the real-time signals, and fails when it looks up one that has ended a child. */
function exitByUnnamedSignal({ message }: Error): Exit {
  const number = Number(/^Invalid signal: (\d+)/.exec(message)?.[1] ?? 127);
  return { code: 128 + number, signal: `SIG${number}` as Deno.Signal };
}

/** Starts the process of a job, or throws Deno's own error. */
export function spawn(job: Job, stdio: Stdio): Process {
  const child = denoChildOf(job, stdio);
  return {
    pid: child.pid,
    isReal: true,
    exited: child.status.then(({ code, signal }) => ({ code, signal }), exitByUnnamedSignal),
    takeStdin: () => stdinPipe(child),
    takeOutput: (channel) => child[channel],
    // Both of these throw if Deno has just reaped the child.
    kill: (signal) => void tried(() => child.kill(signal)),
    holdScript: (hold) => void tried(() => hold ? child.ref() : child.unref()),
  };
}

/** Whether a job's program and folder are there, as far as the script can see without starting it. */
export function seemsStartable(job: Job): boolean {
  try {
    // Deno looks for both before it refuses the NUL in the argument, so nothing is ever started.
    denoChildOf({ ...job, args: ["\0"] }, { stdin: "null", stdout: "null", stderr: "null" });
  } catch (error) {
    if (!/nul byte/.test((error as Error).message)) return false;
  }
  if (!hasSeparator(job.command)) return true;
  const status = visibleStatus(
    isAbsolute(job.command) ? job.command : join(workingDirectoryOf(job) ?? "", job.command),
  );
  return status !== undefined && status.isFile && (status.mode! & 0o111) !== 0;
}
