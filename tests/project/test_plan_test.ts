// Which tests tools/check.ts runs, and how it names those that fail.

import { assert, assertEquals, finish, ONCE, read, root, start, test } from "../support.ts";
import { DENOS, NEWEST } from "../../tools/denos.ts";
import { failuresIn } from "../../tools/junit.ts";
import { BY_VERSION, fullPasses, schedule, SLOWEST } from "../../tools/test_plan.ts";

test("the plan names only files and tests that exist", () => {
  for (const file of SLOWEST) assert(Deno.statSync(`${root}/${file}`).isFile);
  for (const [file, filter] of Object.entries(BY_VERSION)) {
    const text = read(`${root}/${file}`);
    for (const words of filter?.split("|") ?? []) {
      assert(text.includes(words.replace("^", '"')), `no test of ${file} has "${words}" in its name`);
    }
  }
}, ONCE);

test("each file of each pass is scheduled once, and the slowest first", () => {
  const files = [..."abcdefghi", SLOWEST[0]];
  const passes = fullPasses(files, DENOS);
  const batches = schedule(passes);
  assertEquals(passes.map(({ deno }) => deno), [NEWEST, ...DENOS]);
  assertEquals(batches.slice(0, passes.length).map(({ files }) => files), passes.map(() => [SLOWEST[0]]));
  for (const pass of passes) {
    assertEquals(batches.filter((batch) => batch.pass === pass).flatMap(({ files }) => files).sort(), files);
  }
}, ONCE);

test("a failure is named as it was written", async (dir) => {
  const tests = `Deno.test("fine", () => {}); Deno.test('<a> & "b"', () => { throw new Error("<testcase "); });`;
  Deno.writeTextFileSync(`${dir}/a_test.js`, tests);
  await finish(start(Deno.execPath(), ["test", "--no-config", "--junit-path", "report.xml"], { cwd: dir }));
  assertEquals(failuresIn(read(`${dir}/report.xml`)), [`<a> & "b"`]);
}, ONCE);
