// Signals children together with their descendants.

import { tried } from "../../host/mod.ts";
import type { Process } from "../run/process.ts";
import { canSeeProcesses, type ProcessEntry, processTable } from "./process_table.ts";

/** A process that does not stop when told to could go on making children for ever. */
const MOST_SEARCHES = 20;

/** A child that is to be signalled. */
export interface TreeRoot {
  readonly process: Process;
  /** Whether it has been reaped, after which its id may belong to anyone. */
  readonly reaped: boolean;
}

/** Children together with their descendants, as far as the script's permissions let it find those. */
export class ProcessTree {
  readonly #roots: readonly TreeRoot[];
  /** Remembered because a descendant whose parent dies can no longer be traced. */
  #descendants: ProcessEntry[] = [];

  constructor(roots: readonly TreeRoot[]) {
    this.#roots = roots;
  }

  /** Whether any descendant was alive at the last `refresh`. */
  get hasDescendants(): boolean {
    return this.#descendants.length > 0;
  }

  /** Sends a signal to every member. They are paused while they are sought, so that none can slip away by forking. */
  signal(signal: Deno.Signal): void {
    const search = canSeeProcesses() && (this.hasDescendants || this.#roots.some((root) => !root.reaped));
    if (search) {
      this.#send("SIGSTOP", []);
      for (let i = 0, paused = new Set<number>(); i < MOST_SEARCHES; i++) {
        this.refresh();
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
  refresh(): Set<number> | undefined {
    const table = processTable();
    if (!table) return undefined;
    const roots = new Set(this.#roots.filter((root) => !root.reaped).map((root) => root.process.pid));
    const known = new Map(this.#descendants.map(({ pid, birth }) => [pid, birth]));
    const childrenOf = Map.groupBy(table, ({ parent }) => parent);
    const members = new Set(table.filter(({ pid, birth }) => roots.has(pid) || known.get(pid) === birth));
    for (const { pid } of members) for (const child of childrenOf.get(pid) ?? []) members.add(child);
    this.#descendants = [...members].filter(({ pid }) => !roots.has(pid));
    return new Set([...members].map(({ pid }) => pid));
  }

  #send(signal: Deno.Signal, descendants: readonly ProcessEntry[]): void {
    for (const root of this.#roots) if (!root.reaped) root.process.kill(signal);
    for (const { pid } of descendants) tried(() => Deno.kill(pid, signal));
  }
}
