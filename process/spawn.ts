// Starts a child, or says exactly why it cannot start.

import { causeOf, explain, quote } from "../host/errors.ts";
import { gatedCommand } from "../host/gate/gate.ts";
import { hasSeparator } from "../host/path.ts";
import { tell } from "../host/tell.ts";
import { identityOf } from "./failure.ts";
import { briefly, commandLine, type Exit, type Job } from "./job.ts";

/** Where a child's output goes. */
export type Wiring = Record<"stdout" | "stderr", "inherit" | "piped">;

/** Starts the child of a job. */
export function spawn(job: Job, { stdout, stderr }: Wiring): Deno.ChildProcess {
  const { cwd, clearEnv = false, echo } = job.options;
  if (echo) tell(job.shown ?? commandLine(job));
  const stdin = typeof job.stdin === "object" ? "piped" : job.stdin ?? (stdout === "inherit" ? "inherit" : "null");
  const env: Record<string, string> = {};
  const hidden: [string, string][] = [];
  try {
    for (const [name, value] of Object.entries(job.options.env ?? {})) {
      if (value !== undefined) env[name] = value;
      else if (!clearEnv && Deno.env.has(name)) {
        // Deno cannot leave out one variable, and copying all the others would need access to all of them.
        hidden.push([name, Deno.env.get(name)!]);
        Deno.env.delete(name);
      }
    }
    return gatedCommand(job.command, { args: [...job.args], cwd, env, clearEnv, stdin, stdout, stderr }, false).spawn();
  } catch (error) {
    throw Object.assign(explain(error, `run ${briefly(job)}`, diagnose(job, error)) as Error, identityOf(job));
  } finally {
    for (const [name, value] of hidden) Deno.env.set(name, value);
  }
}

function diagnose({ command, options }: Job, error: unknown): string {
  const message = error instanceof Error ? error.message : "";
  if (error instanceof Deno.errors.NotCapable) return missingPermission(command, message);
  if (message.includes("No such cwd")) return `its working directory (cwd) ${quote(`${options.cwd}`)} does not exist`;
  if (message.includes("cwd is not a dir")) return `its cwd ${quote(`${options.cwd}`)} is not a directory`;
  if (error instanceof Deno.errors.PermissionDenied) {
    return `${quote(command)} is not executable (permission denied)${options.cwd ? ", or cwd cannot be entered" : ""}`;
  }
  if (!(error instanceof Deno.errors.NotFound)) {
    return causeOf(new Error(message.replace(/^Failed to spawn '.*?': /, "")));
  }
  const isPath = hasSeparator(command);
  if (message.includes("No such file")) {
    return `the program ${quote(command)} was not found, or the interpreter on its #! line was not`;
  }
  const advice = /\s/.test(command) ? "; arguments go in an array of their own, or use shell()" : "";
  return `the program ${quote(command)} was not found${isPath ? "" : " on PATH"}${advice}`;
}

function missingPermission(command: string, message: string): string {
  const variable = /^Requires env access to "(.*?)"/.exec(message)?.[1];
  if (variable) return `removing the variable ${variable} needs the flag --allow-env=${variable}`;
  const loaderVariables = [...new Set(message.match(/\b(?:DY)?LD_\w+/g))];
  if (loaderVariables.length === 0) return `Deno needs the flag --allow-run=${command}`;
  return `with ${loaderVariables.join(" and ")} set, Deno refuses a narrow --allow-run=${command}: ` +
    "unset that for the script or the command, or pass --allow-run without a list";
}

/** Resolves when the child has ended and been reaped. */
export function exitOf(child: Deno.ChildProcess): Promise<Exit> {
  return child.status.then(({ code, signal }) => ({ code, signal }), (error) => {
    // Deno has no names for the real-time signals, and fails when it looks one up.
    const number = Number(/^Invalid signal: (\d+)/.exec(error.message)?.[1] ?? 127);
    return { code: 128 + number, signal: `SIG${number}` as Deno.Signal };
  });
}
