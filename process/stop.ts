// Ends children and their descendants: SIGTERM first, and SIGKILL for whoever outlasts the grace period.

import { gatedCommand } from "../disk/mod.ts";
import {
  atAbruptEnd,
  type Cleanup,
  endBy,
  isGranted,
  isTerminal,
  onWindows,
  timeOfInterrupt,
  tried,
} from "../host/mod.ts";
import { finishesWithin, lightTimer, pause, pauseSync } from "../shell/mod.ts";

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
interface Head {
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

const GRACE_MS = 2000;
/** Shorter, since a script with a narrow --allow-run cannot see its children go, and so always waits this long. */
const GRACE_AT_EXIT_MS = 500;
/** SIGKILL cannot be refused, but a process that belongs to another user never gets it. */
const DYING_MS = 200;
/** How long a signal waits, beyond both grace periods, for what a child held to be released. */
const RELEASE_MS = 2000;
const LONGEST_POLL_MS = 100;

/** A child that can be stopped. */
interface Stoppable extends Head {
  readonly exited: Promise<{ signal: Deno.Signal | null }>;
  readonly killAfterMs: number | undefined;
}

/** Ends a child and its descendants, and resolves when the child has been reaped. */
export async function terminate(child: Stoppable, family: Family): Promise<void> {
  const grace = child.killAfterMs ?? GRACE_MS;
  const interruptedAt = timeOfInterrupt();
  if (interruptedAt !== undefined) {
    // Ctrl-C reaches the children too, and one that is rolling back must not be cut off.
    if (!child.reaped) family.look();
    if (await endsBy(interruptedAt + grace, child, family)) return;
  }
  const deadline = performance.now() + grace;
  family.signal("SIGTERM");
  if (await endsBy(deadline, child, family)) return;
  family.signal("SIGKILL");
  await child.exited;
  await descendantsGo(family, performance.now() + DYING_MS);
}

async function endsBy(deadline: number, child: Stoppable, family: Family): Promise<boolean> {
  const left = Math.max(0, deadline - performance.now());
  return await finishesWithin(left, child.exited, lightTimer) && await descendantsGo(family, deadline);
}

async function descendantsGo(family: Family, deadline: number): Promise<boolean> {
  for (let delay = 2; family.hasDescendants && family.look()?.size !== 0; delay *= 2) {
    const left = deadline - performance.now();
    if (left <= 0) return false;
    await pause(Math.min(delay, LONGEST_POLL_MS, left));
  }
  return true;
}

/** Ends children without the event loop, as the script exits. `others` are families that were being stopped already. */
function terminateNow(children: readonly Stoppable[], others: readonly Family[], hurry: boolean): void {
  const running = children.filter((child) => !child.reaped);
  const family = new Family(running);
  if (!hurry && running.length > 0) {
    const deadline = performance.now() + Math.max(...running.map((child) => child.killAfterMs ?? GRACE_AT_EXIT_MS));
    family.signal("SIGTERM");
    for (let delay = 2; performance.now() < deadline && family.look()?.size !== 0; delay *= 2) {
      pauseSync(Math.min(delay, LONGEST_POLL_MS));
    }
  }
  for (const each of [family, ...others]) each.signal("SIGKILL");
}

// The children that are alive. They share one clean-up, so that their grace periods run side by side.

/** A child that must not outlive the script. */
export interface Live extends Stoppable {
  /** Present once the child is being stopped. */
  readonly family: Family | undefined;
  /** Whether both its stdin and its stdout are the script's. */
  readonly inheritsStdio: boolean;
  abandon(): Promise<void>;
}

const children = new Set<Live>();
let release: (() => void) | undefined;

/** Releasing a child's input runs the script's own code, which may be waiting for the script to end. */
function abandonInTime(child: Live): Promise<unknown> {
  return finishesWithin(2 * (child.killAfterMs ?? GRACE_MS) + RELEASE_MS, child.abandon());
}

/** For each child that had the terminal at a SIGINT, when the last one came. */
const interrupted = new WeakMap<Live, number>();

/** Whether a child was given the terminal, and is not being stopped. */
export function hasTerminal(child: Live): boolean {
  return child.inheritsStdio && !child.family && isTerminal(Deno.stdin) && isTerminal(Deno.stdout);
}

function terminalHolders(): Live[] {
  return [...children].filter((child) => !child.reaped && hasTerminal(child));
}

/** As in bash, Ctrl-C is the business of a child that has the terminal, and ends the script only if it ends that. */
function claimInterrupt(): boolean {
  const holders = terminalHolders();
  for (const child of holders) {
    if (!interrupted.has(child)) child.exited.then(({ signal }) => judgeInterrupt(child, signal));
    interrupted.set(child, performance.now());
  }
  if (holders.length === 0) return false;
  // The end of a child that this very signal has killed may be reported first.
  if ([...children].some((child) => child.reaped && hasTerminal(child))) endAfterHolders();
  return true;
}

function judgeInterrupt(child: Live, signal: Deno.Signal | null): void {
  const endedSoon = performance.now() - interrupted.get(child)! <= (child.killAfterMs ?? GRACE_MS);
  if (signal === "SIGINT" || endedSoon) endAfterHolders();
}

function endAfterHolders(): void {
  void endBy("SIGINT", Promise.all(terminalHolders().map(({ exited }) => exited)));
}

const ENDING_CHILDREN: Cleanup = {
  now: (hurry) => terminateNow([...children], [...children].flatMap(({ family }) => family ?? []), hurry),
  gently: () => Promise.allSettled([...children].map(abandonInTime)),
  claimInterrupt,
};

/** Has a child ended with the script. With `listenAhead` before its spawn, no signal can fall between the two. */
export function watchOver(child: Live): void {
  if (children.add(child).size === 1) release = atAbruptEnd(ENDING_CHILDREN);
}

/** Undoes `watchOver`. */
export function letGo(child: Live): void {
  if (children.delete(child) && children.size === 0) release!();
}
