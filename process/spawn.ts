// Starts a child.

import { failure, quote } from "../host/errors.ts";
import { gatedCommand } from "../host/gate/gate.ts";
import { hasSeparator, isAbsolute, join } from "../host/path.ts";
import { visibleStatus } from "../host/place.ts";
import { isGranted } from "../host/runtime.ts";
import { briefly } from "./call.ts";
import { canonical, type Exit, type Job, presentFolder } from "./job.ts";
import { PATH_DELIMITER } from "./settings.ts";
import type { Outlet } from "./wiring.ts";

/** Until the script leaves it, the `PWD` that it was given is right, and may spell a way through links. */
const FIRST_FOLDER = presentFolder();

/** The child's working directory, without `.` or `..`. */
export function folderOf({ cwd, here }: Job): string | undefined {
  // Deno would take `link/..` for `.`.
  return cwd ? canonical(cwd.path, cwd.path.includes("/..")) : here;
}

/** The child's `PATH`, if it is not the script's. Deno would look in a relative entry from the script's own folder. */
export function searchPathOf(job: Job, folder: string | undefined): string | undefined {
  const { extraPath = [], clearEnv } = job.settings;
  const given = job.env.get("PATH");
  const isExtended = extraPath.length > 0;
  if (!isExtended && (folder === job.here || hasSeparator(job.command))) return given;
  const inherits = !job.env.has("PATH") && (isExtended || (!clearEnv && isGranted({ name: "env", variable: "PATH" })));
  const base = inherits ? Deno.env.get("PATH") : given;
  const entries = [...extraPath, ...base ? base.split(PATH_DELIMITER) : []];
  const isRelative = (entry: string): boolean => !isAbsolute(entry) && !entry.startsWith("~");
  if (!isExtended && !entries.some(isRelative)) return given;
  if (folder === undefined || folder.includes(PATH_DELIMITER)) {
    if (folder === job.here || !extraPath.some(isRelative)) return entries.join(PATH_DELIMITER);
    throw failure(`run ${briefly(job)}`, `its extraPath starts at ${quote(folder!)}, which PATH cannot hold`);
  }
  return entries.map((entry) => isRelative(entry) ? join(folder, entry) : entry).join(PATH_DELIMITER);
}

/** Starts the child of a job, or throws Deno's own error. */
export function spawn(job: Job, stdio: Record<"stdin" | "stdout" | "stderr", Outlet["stdio"]>): Deno.ChildProcess {
  const { clearEnv = false, harmless = false } = job.settings;
  const cwd = folderOf(job);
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
    return gatedCommand(job.command, options, harmless).spawn();
  } finally {
    for (const [name, value] of hidden) Deno.env.set(name, value);
  }
}

/** Whether a job's program and folder are there, as far as that can be told without starting it. It needs to read them. */
export function seemsStartable(job: Job): boolean {
  try {
    // Deno looks for both, and only then finds that no program can start with a NUL in an argument.
    spawn({ ...job, args: ["\0"] }, { stdin: "null", stdout: "null", stderr: "null" });
  } catch (error) {
    if (!/nul byte/.test((error as Error).message)) return false;
  }
  if (!hasSeparator(job.command)) return true;
  const status = visibleStatus(isAbsolute(job.command) ? job.command : join(folderOf(job) ?? "", job.command));
  return status !== undefined && status.isFile && (status.mode! & 0o111) !== 0;
}

/** Resolves when the child has ended and been reaped. */
export function exitOf(child: Deno.ChildProcess): Promise<Exit> {
  return child.status.then(({ code, signal }) => ({ code, signal }), (error) => {
    // Deno has no names for the real-time signals, and fails when it looks one up.
    const number = Number(/^Invalid signal: (\d+)/.exec(error.message)?.[1] ?? 127);
    return { code: 128 + number, signal: `SIG${number}` as Deno.Signal };
  });
}
