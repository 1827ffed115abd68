// A dry run against the real run of the same random program. For a long run, set PICTURE_RUNS and PICTURE_SEED.

import * as T from "@terrapin/shell";
import { assert, assertEquals, fc, test } from "../support.ts";
import { grow, perform, programs, said, seenFromInside, trees } from "./programs.ts";
import { snapshot } from "./snapshot.ts";

const numRuns = Number(Deno.env.get("PICTURE_RUNS") ?? 120);
const seed = Number(Deno.env.get("PICTURE_SEED") ?? 20260101);

test("a dry run gives the results, the errors and the tree of the real run, and changes nothing", async (scratch) => {
  const counts = { done: 0, failed: 0 };
  const agrees = async (tree, program) => {
    const dir = `${scratch}/run`;
    const cwd = grow(dir, tree);
    const run = async (dryRun) => {
      const outcomes = [];
      await said(() =>
        T.within({ cwd, dryRun }, async () => {
          for (const step of program) outcomes.push([step[0], await perform(step)]);
          outcomes.push(await seenFromInside(dir));
        })
      );
      return outcomes;
    };
    try {
      // The folder above holds the real temporaries for a moment, so its times change.
      const state = () => [snapshot(`${dir}/up/up`, { times: true }), snapshot(dir)];
      const before = state();
      const dry = await run(true);
      assertEquals(state(), before);
      assertEquals(dry, await run(false));
      for (const [, { error }] of dry.slice(0, -1)) counts[error ? "failed" : "done"]++;
    } finally {
      Deno.removeSync(dir, { recursive: true });
    }
  };
  await fc.assert(fc.asyncProperty(trees, programs, agrees), { seed, numRuns, includeErrorInReport: true });
  assert(counts.done > numRuns * 3 && counts.failed > numRuns * 3, JSON.stringify(counts));
});
