// Lists the machine's processes, in which the descendants of a child are then found.

import { isGranted, onWindows } from "../../host/mod.ts";

/** A live process. */
export interface ProcessEntry {
  pid: number;
  parent: number;
  /** When it started, which tells it from a later process with the same id. */
  birth: string;
}

/** The script's own PATH may have been changed or emptied. */
const SYSTEM_PATH = "/usr/bin:/bin:/run/current-system/sw/bin";

const LISTINGS = {
  linux: {
    command: "/bin/sh",
    args: ["-c", "cat /proc/[0-9]*/stat"],
    // The name in parentheses may hold anything, and the start time is the 22nd field.
    row: /^(?<pid>\d+) \([^]{0,64}\) (?<state>\S) (?<parent>\d+)(?: -?\d+){17} (?<birth>\d+)/gm,
  },
  other: {
    command: "/bin/ps",
    args: ["-A", "-o", "pid=", "-o", "ppid=", "-o", "state=", "-o", "lstart="],
    row: /^ *(?<pid>\d+) +(?<parent>\d+) +(?<state>\S)\S* +(?<birth>.+)/gm,
  },
};

/** Whether the script may list processes and signal those that are not its own children. This never prompts. */
export function canSeeProcesses(): boolean {
  return !onWindows && isGranted({ name: "run" });
}

/**
 * The live processes, without zombies, if they can be listed. A child lists them, since Deno lets a script
 * read /proc only under --allow-all.
 */
export function processTable(): ProcessEntry[] | undefined {
  if (!canSeeProcesses()) return undefined;
  const { command, args, row } = Deno.build.os === "linux" ? LISTINGS.linux : LISTINGS.other;
  try {
    const options = {
      args,
      cwd: "/",
      clearEnv: true,
      env: { PATH: SYSTEM_PATH },
      stdin: "null",
      stderr: "null",
    } as const;
    const table = [...new TextDecoder().decode(new Deno.Command(command, options).outputSync().stdout).matchAll(row)]
      .map((match) => match.groups!)
      .filter(({ state }) => state !== "Z" && state !== "X")
      .map(({ pid, parent, birth }) => ({ pid: Number(pid), parent: Number(parent), birth }));
    return table.some(({ pid }) => pid === Deno.pid) ? table : undefined;
  } catch {
    return undefined;
  }
}
