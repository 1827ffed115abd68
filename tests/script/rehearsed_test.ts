// `script` in a rehearsal, where its flags and its end must reach no further than that.

import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assert, assertEquals, assertMatch, test } from "../support.ts";
import { listsIn } from "./previews.ts";

const WORLD = { files: { "v.txt": "1\n" }, commands: { "git status": "clean\n", "git push": "" } };

function rehearsed(args, last = () => {}) {
  return rehearse({ ...WORLD, args }, () =>
    T.script({ harmless: ["git status"] }, async () => {
      T.echo(await T.$`git status`.text());
      await T.inplace("1", "2", "v.txt");
      await T.$`git push`;
      return await last();
    }));
}

test("a rehearsed --dry-run has its summary, and neither seals nor outlasts the rehearsal", async () => {
  const [dry, real] = await Promise.all([rehearsed(["--dry-run"], T.isDryRun), rehearsed([], T.isDryRun)]);
  assertEquals([dry.value, dry.stdout, dry.files, dry.commands.length], [true, "clean\n", { "v.txt": "1\n" }, 1]);
  assertEquals(listsIn(dry.stderr), {
    change: ["v.txt"],
    Skipped: ["git push"],
    needs: ["--allow-read=. --allow-write=. --allow-run=git"],
  });
  assertEquals([real.value, real.stderr, real.files], [false, "", { "v.txt": "2\n" }]);
  assertEquals([T.isDryRun(), Deno.permissions.querySync({ name: "write" }).state], [false, "granted"]);
});

test("exit, die and an error end only the rehearsal, with one summary", async () => {
  const endings = [[() => T.exit(3), 3, /push\n\n/], [() => T.die("No"), 1, /\nNo\n\n/], [
    () => T.readTextFile("absent"),
    1,
    /\nerror: NotFound: Cannot read "absent"/,
  ]];
  for (const [ending, status, message] of endings) {
    const { code, stderr } = await rehearsed(["--dry-run"], ending);
    assertEquals([code, stderr.split("Summary").length], [status, 2], stderr);
    assertMatch(stderr, message);
  }
  const { code, stderr } = await rehearsed(["--dry-run", "extra"]);
  assert(code === 2 && !stderr.includes("Summary"), stderr);
});
