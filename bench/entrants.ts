// Says who runs what in one job.

import { PACKAGES, PEERS, SOURCE } from "./contenders.ts";
import type { Input, Job } from "./jobs.ts";

/** The entrant that only imports Terrapin. It runs beside a job, since the machine's speed drifts. */
export const START_UP = "start-up";

/** One kind of run in a job. */
export interface Entrant {
  /** A contender, or "GNU". */
  contender: string;
  task: string;
  input?: Input;
  /** Whether a ratio in the table of targets depends on it, so that it runs in every round. */
  isPrincipal: boolean;
  /** What its answer must be, beside Terrapin's. */
  answer: "the same" | "a tenth" | "tenfold" | "any";
}

/** The names of the entrants that do a job at its two sizes. */
export function sizesOf({ growth, input }: Job): string[] {
  return growth?.map((size) => size === input ? SOURCE : `on ${size}`) ?? [];
}

/** The entrants of a job, by name. */
export function entrantsOf(job: Job): Map<string, Entrant> {
  const { task, input, compare = [] } = job;
  const entrants = new Map<string, Entrant>();
  const enter = (name: string, changes: Partial<Entrant> = {}): void =>
    void entrants.set(name, { contender: name, task, input, isPrincipal: false, answer: "the same", ...changes });

  enter(SOURCE, { isPrincipal: true });
  if (job.peers || compare.some(({ against, own }) => !own && against !== "released")) {
    for (const name of PACKAGES) enter(name, { isPrincipal: true });
  }
  if (job.peers) [...PEERS, "plain"].forEach((name) => enter(name));
  if (job.gnu) enter("GNU");
  for (const { against, own, less } of compare) {
    const changes: Partial<Entrant> = own
      ? { contender: SOURCE, task: own.task, input: own.input ?? input, answer: own.differs ? "any" : "the same" }
      : {};
    enter(against, { isPrincipal: true, ...changes });
    if (less) enter(less, { isPrincipal: true });
  }
  sizesOf(job).forEach((name, i) => {
    if (name !== SOURCE) enter(name, { contender: SOURCE, input: job.growth![i], answer: i ? "tenfold" : "a tenth" });
  });
  if (job.growth || job.gnu) enter(START_UP, { contender: SOURCE, task: "nothing", input: undefined, answer: "any" });
  return entrants;
}
