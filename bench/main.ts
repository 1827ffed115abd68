// Runs each job as a whole process beside its rivals, and prints tables. It needs 6 GB in the temporary folder.
//   npm run bench -- [--minutes 13] [--rounds 21] [--scale 1] [--growth] [WORD...]
// With words, it runs only the jobs whose titles hold one. With a small scale, it tries them out on less data.
// --growth adds each job at ten times the size, for which it needs more room and time.
// Each job gets three rounds even when the minutes have run out.

import { parseArgs } from "@std/cli/parse-args";
import { $, args, die, echo, err, exit, mktempdir, pushd, pwd, stdout } from "../mod.ts";
import { type Contender, setUp, TERRAPIN } from "./contenders.ts";
import { prepare } from "./data.ts";
import { entrantsOf } from "./entrants.ts";
import { INPUTS, type Job, JOBS } from "./jobs.ts";
import { measure, type Runner } from "./measure.ts";
import { report, type Result } from "./tables.ts";

const flags = parseArgs(args(), { boolean: ["growth"], default: { minutes: 13, rounds: 21, scale: 1 } });
const [config, ...words]: string[] = flags._.map(String);
const jobs = JOBS.filter(({ title }) => words.length === 0 || words.some((word) => title.includes(word)))
  .map((job) => flags.growth ? job : { ...job, growth: undefined });
if (jobs.length === 0) die(`No job has such a title. They are:\n${JOBS.map(({ title }) => title).join("\n")}`);

const project = pwd();
await using scratch = await mktempdir(undefined, "terrapin-bench");
using _ = pushd(scratch.path);

const contenders = new Map<string, Contender | undefined>();

async function runnersOf(job: Job): Promise<Map<string, Runner>> {
  const runners = new Map<string, Runner>();
  for (const [name, entrant] of entrantsOf(job)) {
    const { contender, task, input } = entrant;
    const argument = input === undefined ? "" : await prepare(input, Number(flags.scale), INPUTS);
    if (contender !== "GNU" && !contenders.has(contender)) {
      contenders.set(contender, await setUp(contender, project, config));
    }
    const start = contender === "GNU" ? { command: ["bash", "-c", job.gnu!] } : contenders.get(contender)?.(job.script);
    if (start) runners.set(name, { ...entrant, ...start, command: [...start.command, task, argument] });
  }
  return runners;
}

err("Making the inputs …");
const prepared: [Job, Map<string, Runner>][] = [];
for (const job of jobs) prepared.push([job, await runnersOf(job)]);
// Otherwise the kernel would write them out during the first jobs.
await $`sync --file-system .`;

/** A close call gets this many times the rounds, and the time. */
const CLOSE = 4;
const weightOf = ({ peers, close }: Job): number => close ? CLOSE : peers ? 3 : 1;
const results: Result[] = [];
let isSound = true;
for (const [i, [job, runners]] of prepared.entries()) {
  const now = performance.now();
  const share = weightOf(job) / jobs.slice(i).reduce((sum, later) => sum + weightOf(later), 0);
  const endsAt = now + share * (Number(flags.minutes) * 60_000 - now);
  err(`${(now / 1000).toFixed(0).padStart(4)} s  ${job.title}`);
  const rounds = Number(flags.rounds) * (job.close ? CLOSE : 1);
  const outcomes = await measure(job, runners, { rounds, endsAt }).catch((error) => {
    err(error.message);
    return new Map([[TERRAPIN, { failed: true as const }]]);
  });
  if ([...outcomes].some(([name, outcome]) => "failed" in outcome && runners.get(name)!.isPrincipal)) isSound = false;
  results.push([job, outcomes]);
}

echo(`Deno ${Deno.version.deno}, ${Deno.build.target}, ${navigator.hardwareConcurrency} cores\n`);
await stdout(report(results));
if (!isSound) exit(1);
