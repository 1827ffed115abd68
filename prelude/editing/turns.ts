// Lets the edits of one file run one after another, in the order of their calls, and not too many files at once.

import { disk, identityOf, join, nameOf, parentOf, peek } from "../../disk/mod.ts";
import { type Context, ifPossible, newContext, perWorld } from "../../host/mod.ts";
import { supervised } from "../../shell/mod.ts";

/** One edit, from its call to its end. */
interface Turn {
  /** Resolves when it and all before it in its queue have ended. */
  readonly over: Promise<unknown>;
  /** The edit before it, and those that its callback has started. */
  readonly waitsFor: Set<Turn>;
}

/** The last edit in each file's queue. */
const lastTurns = perWorld(() => new Map<string, Turn>());
/** The edit whose callback is running. */
let holder: Context<Turn> | undefined;

const MOST_AT_ONCE = 16;
const edits = perWorld(() => ({ running: 0, waiting: [] as (() => void)[] }));

/** Names a file by its folder and its name there. Its own inode number would not do, since each edit changes that. */
function keyOf(path: string): string {
  // A path that leads nowhere is reported by the edit.
  const real = ifPossible(() => disk().realPath(path)) ?? path;
  const folder = parentOf(real);
  // A folder that is mounted twice has two real paths.
  return peek(folder, (disk) => join(identityOf(folder, disk.stat(folder)), nameOf(real))) ?? real;
}

function dependsOn(turn: Turn, other: Turn): boolean {
  const reached = new Set([turn]);
  for (const { waitsFor } of reached) for (const next of waitsFor) reached.add(next);
  return reached.has(other);
}

/** Runs an edit of the file at an absolute path, once the earlier ones have ended. */
export async function inTurn<T>(path: string, work: (turn: Turn) => Promise<T>): Promise<T> {
  const [outer, queues] = [holder?.getStore(), lastTurns()];
  let key = keyOf(path);
  // An edit that a callback starts would deadlock behind an edit that waits for that callback. It gets its own queue.
  while (outer && queues.has(key) && dependsOn(queues.get(key)!, outer)) key += "\0";
  const before = queues.get(key);
  const { promise: over, resolve } = Promise.withResolvers<void>();
  const turn: Turn = { over, waitsFor: new Set(before && [before]) };
  const leave = (): void => {
    if (queues.get(key) === turn) queues.delete(key);
    outer?.waitsFor.delete(turn);
    turn.waitsFor.clear();
    resolve();
  };
  queues.set(key, turn);
  outer?.waitsFor.add(turn);
  try {
    if (before) await supervised(before.over);
  } catch (interruption) {
    before!.over.then(leave);
    throw interruption;
  }
  try {
    return await work(turn);
  } finally {
    leave();
  }
}

/** Runs work that may start other edits and wait for them. */
export function holdingTurn<T>(turn: Turn, work: () => T): T {
  return (holder ??= newContext()).run(turn, work);
}

/** Limits how many edits run at once, since each holds several files open. `work` must not wait for another edit. */
export async function withFewOthers<T>(work: () => Promise<T>): Promise<T> {
  const count = edits();
  if (count.running < MOST_AT_ONCE) count.running++;
  else await new Promise<void>((resolve) => count.waiting.push(resolve));
  try {
    return await work();
  } finally {
    const next = count.waiting.shift();
    if (next) next();
    else count.running--;
  }
}
