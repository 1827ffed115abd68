// Finds and signals the descendants of a child.

import { tried } from "../host/errors.ts";
import { gatedCommand } from "../host/gate/gate.ts";
import { onWindows } from "../host/path.ts";
import { isGranted } from "../host/runtime.ts";

/** A live process. */
interface ProcessEntry {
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
function canSeeProcesses(): boolean {
  return !onWindows && isGranted({ name: "run" });
}

/** The live processes, without zombies, if they can be listed. A child reads /proc, which would need --allow-all. */
function processTable(): ProcessEntry[] | undefined {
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
    const table = [...new TextDecoder().decode(gatedCommand(command, options, true).outputSync().stdout).matchAll(row)]
      .map((match) => match.groups!)
      .filter(({ state }) => state !== "Z" && state !== "X")
      .map(({ pid, parent, birth }) => ({ pid: Number(pid), parent: Number(parent), birth }));
    return table.some(({ pid }) => pid === Deno.pid) ? table : undefined;
  } catch {
    return undefined;
  }
}

/** A process that does not stop when told to could go on making children for ever. */
const MOST_SEARCHES = 20;

/** A child that is to be signalled. */
export interface Head {
  readonly process: Deno.ChildProcess;
  /** Whether it has been reaped, after which its id may belong to anyone. */
  readonly reaped: boolean;
}

/** Children together with their descendants, as far as the script's permissions let it find those. */
export class Family {
  readonly #heads: readonly Head[];
  /** Remembered because a descendant whose parent dies can no longer be traced. */
  #descendants: ProcessEntry[] = [];

  constructor(heads: readonly Head[]) {
    this.#heads = heads;
  }

  /** Whether any descendant was alive at the last look. */
  get hasDescendants(): boolean {
    return this.#descendants.length > 0;
  }

  /** Sends a signal to every member. They are paused while they are sought, so that none can slip away by forking. */
  signal(signal: Deno.Signal): void {
    const search = canSeeProcesses() && (this.hasDescendants || this.#heads.some((head) => !head.reaped));
    if (search) {
      this.#send("SIGSTOP", []);
      for (let i = 0, paused = new Set<number>(); i < MOST_SEARCHES; i++) {
        this.look();
        const found = this.#descendants.filter(({ pid }) => !paused.has(pid));
        if (found.length === 0) break;
        for (const { pid } of found) paused.add(pid);
        this.#send("SIGSTOP", found);
      }
    }
    this.#send(signal, this.#descendants);
    // A paused process acts on a signal only once it goes on, whoever paused it.
    this.#send("SIGCONT", this.#descendants);
  }

  /** Brings the list of descendants up to date. Gives the ids of the live members, or `undefined` if it cannot see. */
  look(): Set<number> | undefined {
    const table = processTable();
    if (!table) return undefined;
    const heads = new Set(this.#heads.filter((head) => !head.reaped).map((head) => head.process.pid));
    const known = new Map(this.#descendants.map(({ pid, birth }) => [pid, birth]));
    const childrenOf = Map.groupBy(table, ({ parent }) => parent);
    const members = new Set(table.filter(({ pid, birth }) => heads.has(pid) || known.get(pid) === birth));
    for (const { pid } of members) for (const child of childrenOf.get(pid) ?? []) members.add(child);
    this.#descendants = [...members].filter(({ pid }) => !heads.has(pid));
    return new Set([...members].map(({ pid }) => pid));
  }

  #send(signal: Deno.Signal, descendants: readonly ProcessEntry[]): void {
    for (const head of this.#heads) if (!head.reaped) tried(() => head.process.kill(signal));
    for (const { pid } of descendants) tried(() => Deno.kill(pid, signal));
  }
}
