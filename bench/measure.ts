// Times whole processes.

import { ProcFailed, procStrict, procStrictWithErr, readTextFile, rm, shellStrict, testfile, time } from "../mod.ts";
import type { Job } from "./jobs.ts";

/** A contender that has used this long on one job gets no further runs. */
const BUDGET_SECONDS = 8;
/** The exit code of a contender that has no way to do a job. */
const CANNOT = 3;

const OPTIONS = { quiet: true, env: { LC_ALL: "C.UTF-8" }, timeoutMs: 60_000 };

/** The contender that only imports Terrapin. It runs beside every job, since the machine's speed drifts. */
export const START_UP = "start-up";

/** How one contender did on one job. */
export type Outcome = { ms: number; peakMb: number | undefined } | { failed: true };

const hasGnuTime = await testfile("/usr/bin/time") &&
  (await procStrictWithErr("/usr/bin/time", ["-f", "%M", "true"])).code === 0;

interface Run {
  code: number;
  seconds: number;
  peakMb: number | undefined;
  stdout: string;
}

function timedOut(error: unknown): { code: number; stdout: string } {
  if (error instanceof ProcFailed && error.timedOut) return { code: 124, stdout: "" };
  throw error;
}

async function runOnce(command: string[]): Promise<Run> {
  if (await testfile("out")) await rm("out");
  const [program, ...args] = hasGnuTime ? ["/usr/bin/time", "-f", "%M", "-o", "peak", ...command] : command;
  const { value, seconds } = await time(() => procStrict(program, args, OPTIONS).catch(timedOut));
  const peakMb = hasGnuTime ? Number((await readTextFile("peak")).trim().split("\n").at(-1)) / 1000 : undefined;
  return { ...value, seconds, peakMb };
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[sorted.length - 1 >> 1]) / 2;
}

/**
 * Runs each contender's command once to warm the caches and check its answer, and then `rounds` times in turn, so that
 * a slow spell of the machine falls on all alike.
 */
export async function measure(
  job: Job,
  commands: Map<string, string[]>,
  rounds: number,
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  const runs = new Map<string, { warmUp: Run; timed: Run[] }>();
  const answers = new Map<string, string>();
  for (const [name, command] of commands) {
    const warmUp = await runOnce(command);
    if (warmUp.code === 0) {
      runs.set(name, { warmUp, timed: [] });
      if (name !== START_UP) answers.set(name, (job.answer ? await shellStrict(job.answer) : warmUp).stdout.trim());
    } else if (warmUp.code !== CANNOT) outcomes.set(name, { failed: true });
  }
  if (new Set(answers.values()).size > 1) {
    throw new Error(`The answers to "${job.title}" differ: ${Deno.inspect(answers)}`);
  }

  for (let round = 0; round < rounds; round++) {
    for (const [name, { warmUp, timed }] of runs) {
      if ((timed.length + 1) * warmUp.seconds < BUDGET_SECONDS) timed.push(await runOnce(commands.get(name)!));
    }
  }
  for (const [name, { warmUp, timed }] of runs) {
    const counted = timed.length > 0 ? timed : [warmUp];
    const peakMb = warmUp.peakMb && median(counted.map((run) => run.peakMb!));
    const ms = 1000 * median(counted.map((run) => run.seconds));
    outcomes.set(name, counted.every(({ code }) => code === 0) ? { ms, peakMb } : { failed: true });
  }
  return outcomes;
}
