// The scripts of the README and the tutorial do what those pages show.

import {
  assertEquals,
  assertStringIncludes,
  config,
  finish,
  ONCE,
  plant,
  read,
  root,
  start,
  test,
} from "../support.ts";
import { runWith } from "../script/previews.ts";

/** The first block of code on a page that holds some text. */
const blockIn = (page, text) =>
  read(`${root}/${page}`).matchAll(/^```.+\n([^]*?)^```$/gm).find(([, code]) => code.includes(text))[1];

/** Saves a page's script as `NAME.ts`, and asserts that the page's test of it passes with no permission. */
async function passesItsTest(dir, page, name) {
  plant(dir, { [`${name}.ts`]: blockIn(page, "import.meta.main"), [`${name}_test.ts`]: blockIn(page, "Deno.test") });
  const command = ["test", "--no-check", "--no-prompt", "-c", config, `${name}_test.ts`];
  const { stdout, stderr } = await finish(start(Deno.execPath(), command, { cwd: dir }));
  assertStringIncludes(stdout, "ok | 1 passed", stdout + stderr);
}

test("the README's script passes its test, and prints what the README shows", async (dir) => {
  await passesItsTest(dir, "README.md", "release");
  plant(dir, { "package.json": '{ "version": "1.4.0" }\n', ".git/": "" });
  const runs = blockIn("README.md", "$ deno run").split("$ deno run ").slice(1);
  assertEquals(runs.length, 2);
  for (const run of runs) {
    const [, flags, args, shown] = /^(.*)release\.ts (.*)\n([^]*)/.exec(run);
    const { stdout, stderr } = await runWith(flags, "release.ts", { cwd: dir, args: args.split(" ") });
    assertEquals(stdout + stderr, shown);
  }
}, ONCE);

test("the tutorial's script passes its test", (dir) => passesItsTest(dir, "docs/tutorial.md", "slow"), ONCE);
