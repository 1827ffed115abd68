// Does the work of `lock`. It asks again and again, since a wait in the system could not be called off.

import {
  act,
  causeAt,
  danglingEnd,
  disk,
  type DiskReader,
  identityOf,
  type Line,
  peek,
  type Place,
  presentDryRun,
  visibleStatus,
} from "../../disk/mod.ts";
import { type Lockable, lockable } from "../../disk/real/try_lock.ts";
import { asItIs, codeOf, explain, failure, warn, world } from "../../host/mod.ts";
import { ignore } from "../../shell/mod.ts";
import { sleep } from "../script/clock.ts";

/** One call of `lock`. */
interface Request {
  place: Place;
  /** The same, tied to the working directory of the call. */
  path: string;
  /** What errors say was being done. */
  action: string;
  waitMs: number;
}

/** Between two tries lies a tenth of the time waited so far, within these bounds. */
const [SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS] = [2, 250];
/** The errors of a file that cannot be opened for writing. Locking it needs only that it is open. */
const READ_ONLY = ["EACCES", "EPERM", "EROFS", "EISDIR"];

const holdings = new WeakMap<object, Map<string, Lockable>>();

/** The locks that this script's tasks hold. The files of a dry run or a rehearsal are its own, and exclude nobody. */
function heldByTasks(): Map<string, Lockable> {
  const run = presentDryRun() ?? world();
  if (!holdings.has(run)) holdings.set(run, new Map());
  return holdings.get(run)!;
}

/** Takes a lock, and gives the function that ends it. */
export async function takeLock(request: Request): Promise<() => void> {
  const { place, waitMs } = request;
  const patience = waitMs === Infinity ? [] : waitMs === 0 ? ["-n"] : ["-w", String(waitMs / 1000)];
  const command = (): Line => {
    const syntax = visibleStatus(place.path)?.isDirectory ? "9<" : "9>>";
    return ["exec", { syntax }, place, { syntax: "&&" }, "flock", ...patience, "9"];
  };
  const release = await act({ command, target: place, leaves: "file", writes: "open" }, () => acquire(request));
  const beneath = presentDryRun()?.beneath;
  if (beneath && await isHeldOn(beneath, request.path).catch(() => false)) {
    warn(`the lock ${place} is held now, so a real run would ${waitMs === 0 ? "fail" : "wait"} here`);
  }
  return release ?? ignore;
}

async function acquire({ path, action, waitMs }: Request): Promise<() => void> {
  const file = open(danglingEnd(path) ?? path, action);
  const held = heldByTasks();
  const key = peek(path, (disk) => identityOf(path, disk.stat(path))) ?? path;
  const take = async (): Promise<boolean> => {
    // Another task may take it while the answer is on its way.
    if (!await file.tryLock(true) || held.has(key)) return false;
    held.set(key, file);
    return true;
  };
  try {
    if (!await comesTrue(take, waitMs)) {
      const holder = held.has(key) ? "this script" : "another process";
      const cause = waitMs === 0 ? "holds it: to wait, give { waitMs }" : `still holds it after ${waitMs} ms`;
      throw failure(action, `${holder} ${cause}`, Deno.errors.Busy);
    }
  } catch (error) {
    file.close();
    throw error;
  }
  return () => {
    if (held.get(key) !== file) return;
    held.delete(key);
    file.close();
  };
}

function open(path: string, action: string): Lockable {
  if (visibleStatus(path)?.isFifo) throw failure(action, "it is a FIFO, which cannot be opened without waiting");
  try {
    return lockable(disk().openLock(path), path, { append: true, create: true });
  } catch (error) {
    if (READ_ONLY.includes(codeOf(error)!) && visibleStatus(path)) {
      return lockable(disk().open(path), path, { read: true });
    }
    throw explain(error, action, causeAt(path, error));
  }
}

/** Asks until the answer is yes, or the time is up. */
async function comesTrue(ask: () => Promise<boolean>, waitMs: number): Promise<boolean> {
  const start = world().elapsed();
  while (!await ask()) {
    const waited = world().elapsed() - start;
    if (waited >= waitMs) return false;
    const pause = Math.min(Math.max(waited / 10, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS, waitMs - waited);
    // The reason for which a task is cancelled must reach it unchanged.
    await sleep(pause / 1000).catch((reason) => Promise.reject(asItIs(reason)));
  }
  return true;
}

/** Whether a lock is held on the disk beneath a dry run, as far as the script may look. Asking takes it for an instant. */
async function isHeldOn(beneath: DiskReader, path: string): Promise<boolean> {
  if (!beneath.may("read", path) || beneath.stat(path).isFifo) return false;
  const file = lockable(beneath.open(path), path, { read: true });
  try {
    return !await file.tryLock(true);
  } finally {
    file.close();
  }
}
