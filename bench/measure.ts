// Times whole processes.

import {
  ProcFailed,
  procStrict,
  procStrictWithErr,
  readTextFile,
  shells,
  shellStrict,
  testfile,
  time,
} from "../mod.ts";
import { type Start, TERRAPIN } from "./contenders.ts";
import { type Entrant, sizesOf } from "./entrants.ts";
import type { Job } from "./jobs.ts";

/** An entrant that is not a principal gets no further run once it would have used this long in all. */
const SIDE_SECONDS = 2;
const LEAST_ROUNDS = 3;
/** The exit code of a contender that has no way to do a job. */
const CANNOT = 3;

const ENV = { LC_ALL: "C.UTF-8", DENO_NO_UPDATE_CHECK: "1" };

/** How one entrant did in one job. */
export type Outcome = { ms: number; peakMb: number | undefined } | { failed: true };

/** An entrant, with the command that runs it. */
export type Runner = Pick<Entrant, "isPrincipal" | "answer"> & Start;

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

async function runOnce({ prints }: Job, { command, env }: Start): Promise<Run> {
  await shells("rm -rf out");
  const [program, ...args] = [
    ...hasGnuTime ? ["/usr/bin/time", "-f", "%M", "-o", "peak"] : [],
    ...prints ? ["sh", "-c", 'exec "$@" >out', "sh"] : [],
    ...command,
  ];
  const options = { quiet: true, env: { ...ENV, ...env }, timeoutMs: 120_000 };
  const { value, seconds } = await time(() => procStrict(program, args, options).catch(timedOut));
  const peakMb = hasGnuTime ? Number((await readTextFile("peak")).trim().split("\n").at(-1)) / 1000 : undefined;
  return { ...value, seconds, peakMb };
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[sorted.length - 1 >> 1]) / 2;
}

/** A run can depend on the one before, as when it gets the memory that that has just freed. */
function shuffled<T>(items: Iterable<T>): T[] {
  return [...items].map((item) => ({ item, lot: Math.random() })).sort((a, b) => a.lot - b.lot).map(({ item }) => item);
}

/** The entrants whose answers do not fit Terrapin's. */
function dissenters(job: Job, runners: Map<string, Runner>, answers: Map<string, string>): string[] {
  const [small, large] = sizesOf(job).map((name) => Number(answers.get(name)?.split(" ").at(-1)));
  // Inputs of two sizes are alike, but one need not be the other repeated.
  const isInProportion = Math.abs(large / small - 10) < 1;
  return [...answers].filter(([name, given]) => {
    const { answer } = runners.get(name)!;
    return answer === "the same" ? given !== answers.get(TERRAPIN) : answer !== "any" && !isInProportion;
  }).map(([name]) => name);
}

/**
 * Runs each command once to warm the caches and check its answer, and then all in turn, so that a slow spell of the
 * machine falls on all alike. There are `rounds` turns, or as few as three if the clock would pass `endsAt`.
 */
export async function measure(
  job: Job,
  runners: Map<string, Runner>,
  { rounds, endsAt }: { rounds: number; endsAt: number },
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  const runs = new Map<string, { warmUp: Run; timed: Run[] }>();
  const answers = new Map<string, string>();
  for (const [name, runner] of runners) {
    const warmUp = await runOnce(job, runner);
    if (warmUp.code === 0) {
      runs.set(name, { warmUp, timed: [] });
      if (runner.answer !== "any") {
        answers.set(name, (job.answer ? await shellStrict(job.answer) : warmUp).stdout.trim());
      }
    } else if (warmUp.code !== CANNOT || runner.isPrincipal) outcomes.set(name, { failed: true });
  }
  // Without Terrapin's answer there is nothing to check or to compare.
  if (!answers.has(TERRAPIN)) return outcomes;
  const wrong = dissenters(job, runners, answers);
  const expected = job.expects?.(runners.get(TERRAPIN)!.command.at(-1)!);
  if (expected !== undefined && expected !== answers.get(TERRAPIN)) wrong.push(`the expected ${expected}`);
  if (wrong.length > 0) throw new Error(`In "${job.title}", ${wrong.join(", ")} disagree: ${Deno.inspect(answers)}`);

  for (
    let round = 0, took = 0;
    round < rounds && (round < LEAST_ROUNDS || performance.now() + took < endsAt);
    round++
  ) {
    const start = performance.now();
    for (const [name, { warmUp, timed }] of shuffled(runs)) {
      const runner = runners.get(name)!;
      // The system may have dropped a large input from its cache, so the warm-up is no measure of growth.
      const isOwed = sizesOf(job).includes(name) && timed.length < LEAST_ROUNDS;
      if (runner.isPrincipal || isOwed || (timed.length + 2) * warmUp.seconds < SIDE_SECONDS) {
        timed.push(await runOnce(job, runner));
      }
    }
    took = performance.now() - start;
  }
  for (const [name, { warmUp, timed }] of runs) {
    const counted = timed.length > 0 ? timed : [warmUp];
    const peakMb = warmUp.peakMb && median(counted.map((run) => run.peakMb!));
    const ms = 1000 * median(counted.map((run) => run.seconds));
    outcomes.set(name, counted.every(({ code }) => code === 0) ? { ms, peakMb } : { failed: true });
  }
  return outcomes;
}
