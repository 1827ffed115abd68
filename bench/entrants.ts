// Says who runs what in one job.

import { PEERS, RELEASED, TERRAPIN } from "./contenders.ts";
import type { Comparison, Input, Job } from "./jobs.ts";

/** The entrant that only imports Terrapin. It runs beside a job, since the machine's speed drifts. */
export const START_UP = "start-up";

/** One kind of run in a job. */
export interface Entrant {
  /** A contender, or "GNU". */
  contender: string;
  task: string;
  input?: Input;
  /** Whether a target depends on it, so that it runs in every round. */
  isPrincipal: boolean;
  /** What its answer must be, beside Terrapin's. */
  answer: "the same" | "a tenth" | "tenfold" | "any";
}

/** The names of the entrants that do a job at its two sizes. */
export function sizesOf({ growth, input }: Job): string[] {
  return growth?.map((size) => size === input ? TERRAPIN : `on ${size}`) ?? [];
}

/** A job of throughput may take this many times as long as with the release. */
const AS_RELEASED = 1.1;

/** What a job's time is divided by: the release, and whatever the job names. */
export function comparisonsOf({ compare = [], isLatency, isNew }: Job): Comparison[] {
  return isNew ? compare : [{ against: RELEASED, atMost: isLatency ? undefined : AS_RELEASED }, ...compare];
}

/** The entrants of a job, by name. */
export function entrantsOf(job: Job): Map<string, Entrant> {
  const { task, input } = job;
  const entrants = new Map<string, Entrant>();
  const enter = (name: string, changes: Partial<Entrant> = {}): void =>
    void entrants.set(name, { contender: name, task, input, isPrincipal: false, answer: "the same", ...changes });

  enter(TERRAPIN, { isPrincipal: true });
  if (job.peers) [...PEERS, "plain"].forEach((name) => enter(name));
  if (job.gnu) enter("GNU");
  for (const { against, own, atMost } of comparisonsOf(job)) {
    const changes: Partial<Entrant> = own
      ? { contender: TERRAPIN, task: own.task, input: own.input ?? input, answer: own.differs ? "any" : "the same" }
      : {};
    enter(against, { isPrincipal: atMost !== undefined, ...changes });
  }
  sizesOf(job).forEach((name, i) => {
    if (name === TERRAPIN) return;
    enter(name, { contender: TERRAPIN, input: job.growth![i], answer: i ? "tenfold" : "a tenth" });
  });
  if (job.growth || (job.peers && job.gnu)) {
    enter(START_UP, { contender: TERRAPIN, task: "nothing", input: undefined, answer: "any" });
  }
  return entrants;
}
