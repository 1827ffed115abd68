import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import { test } from "./harness.ts";

const deploy = () =>
  T.script({
    about: "Deploys the site",
    args: { stage: { choices: ["test", "live"] } },
    flags: { port: { default: 22 } },
    needs: ["rsync"],
  }, async ({ stage, port }) => {
    if (!await T.confirm(`Deploy to ${stage}?`)) T.die("Cancelled");
    await T.writeTextFile("deployed", `${stage}\n`);
    await T.$`rsync --port ${port} site ${stage}:`;
    return port;
  });
const world = { commands: { rsync: "" }, stdin: ["y"] };

test("a script runs with the rehearsal's command line", async () => {
  const { value, code, files, commands } = await rehearse({ ...world, args: ["live", "--port=23"] }, deploy);
  assertEquals([value, code, files], [23, 0, { deployed: "live\n" }]);
  assertEquals(commands[0].argv, ["rsync", "--port", "23", "site", "live:"]);
  assertEquals((await rehearse({ ...world, stdin: "", args: ["live", "--yes"] }, deploy)).value, 22);
});

test("whatever script reports sets the code", async () => {
  const cases = [
    [{ args: ["--help"] }, 0, "stdout", /Deploys the site[^]*--port/],
    [{ args: ["live", "--dryrun"] }, 2, "stderr", /--dry-run/],
    [{ args: [] }, 2, "stderr", /stage/i],
    [{ args: ["live"], commands: {} }, 127, "stderr", /rsync/],
    [{ args: ["live"], stdin: ["n"] }, 1, "stderr", /\nCancelled\n$/],
    [{ args: ["live"], commands: { rsync: { code: 12 } } }, 1, "stderr", /^error: .*rsync --port 22/m],
  ];
  for (const [more, code, stream, text] of cases) {
    const result = await rehearse({ ...world, ...more }, deploy);
    assertEquals([result.code, result.value], [code, undefined], result.stderr);
    assertMatch(result[stream], text);
  }
});

test("script cannot report away a command with no answer", async () => {
  const unanswered = { ...world, args: ["live"], commands: { "rsync --version": "" } };
  await assertRejects(() => rehearse(unanswered, deploy), Error, "no answer for the command rsync");
});

test("a rehearsed --dry-run changes nothing, seals nothing, and holds for no other code", async () => {
  const mayWrite = () => Deno.permissions.querySync({ name: "write" }).state;
  const before = mayWrite();
  const { code, stderr, files, commands } = await rehearse({ ...world, args: ["live", "--dry-run"] }, deploy);
  assertEquals([code, files, commands], [0, {}, []]);
  assertMatch(stderr, /^\+live$[^]*^rsync --port 22 site live:$[^]*--allow-run=rsync/m);
  assertEquals([mayWrite(), T.isDryRun()], [before, false]);
});
