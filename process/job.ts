// The description of one run of a program, and how it is shown.

import type { PathLike } from "../host/path.ts";
import { quoteWord } from "../host/quoting.ts";
import type { Cursor } from "../shell/cursor.ts";

/** How a child is started, reported and stopped. */
export interface ProcessOptions {
  /** The child's working directory. */
  cwd?: PathLike;
  /** Variables to add. An `undefined` value removes that variable, which needs `--allow-env` for its name. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Starts from an empty environment. */
  clearEnv?: boolean;
  /** Stops the child, and throws, when it is aborted. */
  signal?: AbortSignal;
  /** Stops the child, and throws, if it is still running after this long. */
  timeoutMs?: number;
  /** How long a child that is being stopped has between SIGTERM and SIGKILL. Default: 2000. */
  killAfterMs?: number;
  /** Exit codes that count as success besides 0, such as 1 for `grep`. Death by a signal never does. */
  okCodes?: readonly number[];
  /** Keeps stderr off the terminal, and its last 8 KiB for the error. */
  quiet?: boolean;
  /** Prints the command on stderr first, in a form that can be pasted into a shell. */
  echo?: boolean;
}

/** Everything about one run of one program. */
export interface Job {
  command: string;
  args: readonly string[];
  /** For a shell script: what the user gave, which errors show in place of `sh` and its arguments. */
  script?: { text: string; args: readonly string[] };
  /** For the last program of a pipeline: the whole line, which `echo` prints. */
  shown?: string;
  options: ProcessOptions;
  /** Without it, a child whose stdout is inherited inherits stdin too, and any other gets an empty one. */
  stdin?: Cursor<Uint8Array> | "inherit";
  /** If present, all of stderr is added to it. */
  errorLog?: Uint8Array[];
}

/** How a child ended. */
export interface Exit {
  /** The exit code, which is 128 + n after signal n. */
  code: number;
  /** The signal that ended the child, if one did. */
  signal: Deno.Signal | null;
}

/** Releases the input of a job that will never start. */
export async function dropJob({ stdin }: Job): Promise<void> {
  if (typeof stdin === "object") await stdin.close();
}

/** The whole command line of a job. */
export function commandLine({ command, args, script }: Pick<Job, "command" | "args" | "script">): string {
  return script?.args.length === 0 ? script.text : [command, ...args].map(quoteWord).join(" ");
}

/** The command line for a message, cut short if it is very long. */
export function briefly(job: Parameters<typeof commandLine>[0]): string {
  const line = commandLine(job);
  return `\`${line.length > 1000 ? `${line.slice(0, 1000)}…` : line}\``;
}

/** What a message calls one of a job's outputs. */
export function outputName(job: Parameters<typeof commandLine>[0], channel: "stdout" | "stderr"): string {
  return `the ${channel} of ${briefly(job)}`;
}
