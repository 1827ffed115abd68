import { type PathLike, placeOf } from "../../disk/mod.ts";
import { blame, explain, failure, onDemand, siteOfCaller } from "../../host/mod.ts";
import { checkAmount, type Hints, optionsIn } from "../../shell/mod.ts";

/** Options of `lock`. */
export interface LockOptions {
  /** How long to wait for another holder. It is 0 by default, and may be `Infinity`. */
  waitMs?: number;
}

const HINTS: Hints = {
  "wait timeout timeoutMs retries blocking": "write { waitMs: 5000 }, or Infinity to wait for as long as it takes",
  "stale staleMs": "a lock ends with its process, so none is ever stale",
  "shared exclusive": "a lock is always exclusive",
};

const load = onDemand(() => import("./take_lock.ts"));

/**
 * Takes the lock of a file until the end of the scope, or of the process however that ends. It excludes other
 * processes, `flock(1)` included, and other tasks of this one. If another holds it for longer than `waitMs`, this
 * throws `Deno.errors.Busy`. The file is made if it is missing, and stays.
 *
 * Permissions: write to the file. For a folder, or a file that the user may not write, read too.
 *
 * @example
 * ```ts
 * import { lock, mirror } from "@terrapin/shell";
 *
 * await using _held = await lock("backup.lock", { waitMs: 60_000 });
 * await mirror("photos", "backup/photos");
 * ```
 */
export function lock(path: PathLike, options?: LockOptions): Promise<AsyncDisposable & Disposable>;
/** The form that serves as a callback. Permissions: the same. */
export function lock(path: PathLike): Promise<AsyncDisposable & Disposable>;
export async function lock(path: PathLike): Promise<AsyncDisposable & Disposable> {
  const { waitMs = 0 } = optionsIn<LockOptions>("lock", arguments, 1, ["waitMs"], HINTS);
  checkAmount("The waitMs of lock", waitMs);
  const place = placeOf("lock", path);
  const action = `lock ${place}`;
  if (place.given === "") throw failure(action, "the path is empty", Deno.errors.NotFound);
  const site = siteOfCaller();
  try {
    const { absolute } = place;
    const release = await (await load()).takeLock({ place, path: absolute, action, waitMs });
    return { [Symbol.dispose]: release, [Symbol.asyncDispose]: () => Promise.try(release) };
  } catch (error) {
    throw blame(explain(error, action), site);
  }
}
