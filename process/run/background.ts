// Runs a command beside the script.

import { atAbruptEnd, endingBySignal, mask, tell, world } from "../../host/mod.ts";
import { finishesWithin, ignore, supervised } from "../../shell/mod.ts";
import type { Started } from "../command/types.ts";
import type { Plan } from "../plan/plan.ts";
import { abortOnInterrupt } from "./abort_on_interrupt.ts";
import { type Child, LAST_OUTPUT_MS } from "./child.ts";
import { BROKEN_PIPE_CODE, isDueToClosedStdout } from "./closed_stdout.ts";
import { failureOf, isSuccess } from "./failure.ts";
import { launch } from "./launch.ts";
import { type Readiness, ReadinessWatcher } from "./readiness.ts";

const READY_TIMEOUT_MS = 30_000;

/** Resolves when a child is ready. Otherwise it is stopped, and this throws. */
async function untilReady(child: Child, watcher: ReadinessWatcher, timeoutMs: number): Promise<void> {
  const over = Promise.withResolvers<void>();
  void watcher.poll(over.promise);
  // After a success, a descendant that holds the pipe may be the server itself.
  const ended = child.exited.then<unknown>((exit) => {
    if (!isSuccess(exit, child.job.settings.okCodes)) return finishesWithin(LAST_OUTPUT_MS, child.done);
    // A stand-in for a server ends as soon as it has answered, which is no reason to stop polling.
    return watcher.polls && !child.process.isReal ? over.promise : child.done;
  });
  const timedOut = !await finishesWithin(timeoutMs, Promise.race([watcher.ready, ended]));
  over.resolve();
  if (watcher.isReady && !child.isStopping) return await endingBySignal();
  const { lastLines, pollFailure } = watcher;
  await child.abandon();
  const exit = await child.outcome();
  const how = timedOut ? `was not ready after ${timeoutMs} ms` : "was never ready";
  const lastPoll = pollFailure
    ? `\nThe last check of whether it was ready threw ${mask(describe(pollFailure.error))}`
    : "";
  const lines = (lastLines + lastPoll).replace(/^\n/, "");
  throw failureOf(child.job, exit, child.stderrTail, { kind: "unready", how, timedOut, lines });
}

function describe(error: unknown): string {
  return error instanceof Error ? String(error) : Deno.inspect(error);
}

function reportUnobserved(error: unknown): void {
  if (isDueToClosedStdout(error)) return void (world().exitCode ||= BROKEN_PIPE_CODE);
  tell(`error: a started command failed, and was neither waited for nor disposed of: ${describe(error)}`);
  world().exitCode ||= 1;
}

function handleOf(child: Child): Started {
  const code = child.outcome().then((exit) => exit.code);
  const success = code.then(() => child.wasCutShort ? undefined : child.success());
  let isObserved = false;
  let withdrawReport = ignore;
  success.catch((error) => {
    if (!isObserved) withdrawReport = atAbruptEnd({ now: () => reportUnobserved(error) });
  });
  function observe(): void {
    isObserved = true;
    withdrawReport();
  }
  async function stop(): Promise<void> {
    const wasObserved = isObserved;
    observe();
    await child.abandon();
    await (wasObserved ? success.catch(ignore) : success);
  }
  return {
    pid: child.process.pid,
    get exited(): Promise<number> {
      observe();
      return supervised(code);
    },
    stop,
    [Symbol.asyncDispose]: stop,
  };
}

/** Starts a plan for `.start`, and resolves once it is ready. */
export async function startInBackground(
  plan: Plan,
  readiness?: Readiness,
  timeoutMs: number = READY_TIMEOUT_MS,
): Promise<Started> {
  const { role, settings: { encoding, okCodes } } = plan.programs.at(-1)!;
  // A function would poll for a server that a dry run has not started.
  const isReady = role === "pretended" && typeof readiness === "function"
    ? async () => isSuccess(await child!.exited, okCodes)
    : readiness;
  const watcher = isReady && new ReadinessWatcher(isReady, encoding);
  const child: Child | undefined = await launch(plan, { background: true, watch: watcher?.watch });
  if (!child) {
    const stop = (): Promise<void> => Promise.resolve();
    return { pid: 0, exited: Promise.resolve(0), stop, [Symbol.asyncDispose]: stop };
  }
  if (watcher) await abortOnInterrupt(child, untilReady(child, watcher, timeoutMs));
  return handleOf(child);
}
