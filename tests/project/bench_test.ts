// The benchmark's own logic, on stand-ins for the contenders.

import { assert, assertEquals, assertMatch, ONCE, printed, read, root, test } from "../support.ts";
import { entrantsOf } from "../../bench/entrants.ts";
import { INPUTS, JOBS } from "../../bench/jobs.ts";
import { report } from "../../bench/tables.ts";

test("every job's answer is checked against another's, and its tasks and inputs exist", async () => {
  assert(JOBS.length > 30);
  for (const job of JOBS.filter(({ task }) => task !== "nothing")) {
    const { TASKS } = await import(job.script);
    const entrants = [...entrantsOf(job).values()];
    const isWitness = ({ contender, task, answer }) =>
      answer === "the same" && (task !== job.task || contender !== "terrapin");
    assert(job.expects || entrants.some(isWitness), job.title);
    for (const { contender, task, input } of entrants) {
      assert(typeof input !== "string" || input in INPUTS, `${job.title}: ${input}`);
      if (contender === "terrapin") assert(task === "nothing" || task in TASKS, `${job.title}: ${task}`);
    }
    for (const { against, own } of job.compare ?? []) {
      if (own) continue;
      if (against === "GNU") assert(job.gnu, job.title);
      else {
        const tasks = read(`${root}/bench/contenders/${against.toLowerCase()}.js`).split("await run(")[1];
        assertMatch(tasks, new RegExp(`^  (async )?${job.task}\\b`, "m"), job.title);
      }
    }
  }
}, ONCE);

test("a wrong answer fails a job, at either size", async (dir) => {
  const code = `
    import { measure } from "${root}/bench/measure.ts";
    const runner = (answer, text) => ({ isPrincipal: true, answer, command: ["echo", text] });
    for (const [same, tenfold] of [["7", "70"], ["8", "70"], ["7", "7"]]) {
      const runners = { "terrapin": runner("the same", "7"), "plain": runner("the same", same), "on 10": runner("tenfold", tenfold) };
      const job = { title: "job", input: 1, growth: [1, 10] };
      const measuring = measure(job, new Map(Object.entries(runners)), { rounds: 1, endsAt: 0 });
      console.log(await measuring.then(({ size }) => String(size), ({ message }) => message.split(":")[0]));
    }`;
  assertEquals(await printed(dir, code), '3\nIn "job", plain disagree\nIn "job", on 10 disagree\n');
}, ONCE);

test("the tables say which bounds are met", () => {
  const compare = [{ against: "plain", atMost: 1.5 }, { against: "dax", atMost: 0.65 }];
  const figures = {
    "terrapin": [200, 50],
    "released": [180],
    "plain": [100],
    "dax": [400],
    "start-up": [100],
    "on 10": [1400, 60],
  };
  const outcomes = new Map(Object.entries(figures).map(([name, [ms, peakMb]]) => [name, { ms, peakMb }]));
  const rows = report([[{ title: "job", input: 1, growth: [1, 10], compare }, outcomes]])
    .filter((line) => line.startsWith("| job")).map((line) => line.replace(/ +/g, " "));
  assertEquals(rows, [
    "| job | released | 200 | 180 | 50 | | 1.10 | 1.11 missed |",
    "| job | plain | 200 | 100 | 50 | | 1.50 | 2.00 missed |",
    "| job | dax | 200 | 400 | 50 | | 0.65 | 0.50 met |",
    "| job | 200 | 1400 | 13.0 missed | 50 | 60 | 10 met |",
  ]);
}, ONCE);
