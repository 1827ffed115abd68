// A download from start to end: its dry run, its tries, and what stops it.

import { basename } from "@std/path/basename";
import { type Action, type Place, presentDryRun, report } from "../../../disk/mod.ts";
import type { DryRun } from "../../../disk/report/dry_run.ts";
import { attempt, scriptLine, siteOfCaller, warn } from "../../../host/mod.ts";
import { standardStreamAt, writeToPath } from "../../../io/write/path_writer.ts";
import { after, type Cursor, deferred, supervise } from "../../../shell/mod.ts";
import { metered } from "../../terminal/meter.ts";
import type { DownloadOptions } from "./options.ts";
import { curlFor, type DownloadRequest, requestOf } from "./request.ts";
import { bodyFor, retryDelays } from "./response.ts";

const TRIES = 4;
const FIRST_BACKOFF_MS = 400;
/** A wait is shortened at random by up to this share, so that clients do not come back all at once. */
const JITTER = 0.5;
/** If a server asks for a longer wait than this, the download fails instead. */
const LONGEST_WAIT_MS = 300_000;

/** Checks the arguments of `download`, and carries it out. */
export async function downloadTo(url: string, place: () => Place, options: DownloadOptions): Promise<void> {
  const request = requestOf(url, options);
  request.signal?.throwIfAborted();
  const dryRun = presentDryRun();
  if (dryRun && !options.harmless) return skip(dryRun, request, place());
  const task = new AbortController();
  const release = supervise((reason) => task.abort(reason));
  const signal = request.signal ? AbortSignal.any([request.signal, task.signal]) : task.signal;
  let unnoticed = true;
  try {
    await tryRepeatedly(request, place, signal);
  } catch (error) {
    unnoticed = error !== task.signal.reason;
    throw error;
  } finally {
    release?.(unnoticed);
  }
}

const WAY_ON = "if the request changes nothing, give download the option { harmless: true }";

function skip(dryRun: DryRun, request: DownloadRequest, place: Place): void {
  const what = `the download to ${place}${scriptLine(siteOfCaller(), " at ")}`;
  dryRun.needs("net", request.url.host);
  if (!standardStreamAt(place)) {
    attempt(`write to ${place}`, () => dryRun.writeUnknown(place.path, what, WAY_ON));
    dryRun.needsToReplace(place.path);
  }
  report(curlFor(request, place));
}

async function tryRepeatedly(request: DownloadRequest, place: () => Place, signal: AbortSignal): Promise<void> {
  /** What has gone into a pipe or a device cannot be taken back. */
  let isIrreversible = false;
  const open = async (visible: boolean): Promise<Cursor<Uint8Array>> => {
    const { chunks, size } = await bodyFor(request, signal);
    isIrreversible = visible;
    return metered(chunks, basename(place().given), size);
  };
  const tryOnce = async (): Promise<void> => {
    const target = place();
    const action: Action = { command: () => curlFor(request, target), target, leaves: "file", writes: "open" };
    await writeToPath(target, "replace", (visible) => deferred(() => open(visible), { pure: true }), { action });
  };
  // The `retry` of @std waits by the system's clock, which a rehearsal cannot skip.
  for (let tries = 1;; tries++) {
    signal.throwIfAborted();
    try {
      return await tryOnce();
    } catch (error) {
      if (isIrreversible || tries === TRIES) throw error;
      const backoffMs = FIRST_BACKOFF_MS * 2 ** (tries - 1) * (1 - JITTER * Math.random());
      await waitUnlessAborted(Math.max(announceRetry(error), backoffMs), signal);
    }
  }
}

/** Warns that another try follows, and gives the wait that the server has asked for. If none is to follow, it throws. */
function announceRetry(error: unknown): number {
  const waitMs = retryDelays.get(error as object);
  if (waitMs === undefined) throw error;
  const seconds = `${Math.ceil(waitMs / 1000)} s`;
  if (waitMs > LONGEST_WAIT_MS) {
    (error as Error).message += `, and asks for a wait of ${seconds}`;
    throw error;
  }
  warn(`${(error as Error).message}; trying again${waitMs > 0 ? ` in ${seconds}` : ""}`);
  return waitMs;
}

async function waitUnlessAborted(ms: number, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return;
  const { promise, resolve } = Promise.withResolvers<unknown>();
  const cancel = after(Math.ceil(ms), () => resolve(undefined));
  signal.addEventListener("abort", resolve);
  await promise;
  cancel();
  signal.removeEventListener("abort", resolve);
}
