// Runs a command beside the script.

import { atAbruptEnd, endingBySignal } from "../host/cleanup.ts";
import { tell } from "../host/screen.ts";
import { mask } from "../host/secret.ts";
import { ignore } from "../shell/cursor.ts";
import { supervised } from "../shell/interrupt.ts";
import { finishesWithin } from "../shell/pace.ts";
import type { Child } from "./child.ts";
import type { Started } from "./command.ts";
import { failureOf } from "./failure.ts";
import type { Plan } from "./job.ts";
import { launch } from "./launch.ts";
import { Lookout, type Readiness } from "./readiness.ts";

const READY_TIMEOUT_MS = 30_000;

/** Resolves when a child is ready. Otherwise it is stopped, and this throws. */
async function untilReady(child: Child, lookout: Lookout, timeoutMs: number): Promise<void> {
  const over = Promise.withResolvers<void>();
  void lookout.poll(over.promise);
  const timedOut = !await finishesWithin(timeoutMs, Promise.race([lookout.sighted, child.done]));
  over.resolve();
  if (lookout.isReady && !child.isStopping) return await endingBySignal();
  const { lastLines, objection } = lookout;
  await child.abandon();
  const exit = await child.outcome();
  const how = timedOut ? `was not ready after ${timeoutMs} ms` : "was never ready";
  const lastPoll = objection ? `\nThe last check of whether it was ready threw ${mask(describe(objection.error))}` : "";
  const lines = (lastLines + lastPoll).replace(/^\n/, "");
  throw failureOf(child.job, exit, child.stderr?.tail, { kind: "unready", how, timedOut, lines });
}

function describe(error: unknown): string {
  return error instanceof Error ? String(error) : Deno.inspect(error);
}

function reportUnobserved(error: unknown): void {
  tell(`error: a started command failed, and was neither waited for nor disposed of: ${describe(error)}`);
  Deno.exitCode ||= 1;
}

function handleOf(child: Child): Started {
  const code = child.outcome().then((exit) => exit.code);
  const judged = code.then(() => child.wasCutShort ? undefined : child.verdict());
  let isObserved = false;
  let withdrawReport = ignore;
  judged.catch((error) => {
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
    await (wasObserved ? judged.catch(ignore) : judged);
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
export async function start(plan: Plan, readiness?: Readiness, timeoutMs: number = READY_TIMEOUT_MS): Promise<Started> {
  const lookout = readiness && new Lookout(readiness, plan.programs.at(-1)!.settings.encoding);
  const child = await launch(plan, { background: true, watch: lookout?.watch });
  if (!child) {
    const stop = (): Promise<void> => Promise.resolve();
    return { pid: 0, exited: Promise.resolve(0), stop, [Symbol.asyncDispose]: stop };
  }
  if (lookout) await child.supervised(untilReady(child, lookout, timeoutMs));
  return handleOf(child);
}
