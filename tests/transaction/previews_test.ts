// Transactions in a dry run and in a rehearsal.

import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { said } from "../scopes/programs.ts";
import { assertEquals, assertMatch, fails, names, ONCE, plant, script, survey, test } from "../support.ts";
import { FAILURE, folders, undone } from "./support.ts";

const files = { "a": "one\n", "dir/b": "two\n" };

async function change() {
  await T.inplace("one", "1", "a");
  await T.rmtree("dir");
  await T.append("new", ["x"]);
}

test("a dry run takes back what it could only assume", async (dir) => {
  const [cwd, keepIn] = folders(dir);
  plant(cwd, { ...files, log: "first\n" });
  const lines = await said(() =>
    T.within({ cwd, dryRun: true }, async () => {
      await T.$`date`.to("unknown");
      await T.$`date`.to("removed");
      const work = async () => {
        await T.append("log", ["more"]);
        await T.$.with({ stdout: { file: "log", append: true } })`date`;
        await T.$`date`.to("a");
        await T.$`date`.to("new");
        await T.cp("unknown", "dir/b");
        await T.append("unknown", ["more"]);
        await T.output("unknown", ["known"], { atomic: false });
        await T.rm("removed");
        await T.mv("built", "moved");
        await T.cptree("generated", "dir");
        throw FAILURE;
      };
      await fails(T.transaction(work, { keepIn }), "planned");
      assertEquals(await T.ls(".", { sorted: true }).toArray(), ["./a", "./dir", "./log", "./removed", "./unknown"]);
      assertEquals(await Promise.all(["a", "dir/b", "log"].map(T.readTextFile)), ["one\n", "two\n", "first\n"]);
      await fails(T.readTextFile("unknown"), T.DryRunStopped);
    })
  );
  assertMatch(lines.at(-1), /^# transaction undone: \d+ paths restored$/);
});

test("a dry run inside a real transaction gives it nothing to keep", async (dir) => {
  const [cwd, keepIn] = folders(dir);
  plant(cwd, files);
  const lines = await undone(
    cwd,
    keepIn,
    () => T.within({ dryRun: true }, () => change().then(() => T.$`date`.to("a"))),
  );
  assertEquals([lines.at(-1), survey(cwd)], ["transaction undone: 0 paths restored", files]);
});

test("--dry-run needs only to read, and the flags that it gives suffice for the rollback", async (dir) => {
  const [work, keep] = folders(dir);
  plant(work, files);
  const code = `await T.script({}, () => T.transaction(async () => {
    await T.inplace("one", "1", "work/a");
    await T.rmtree("work/dir");
    if (!T.isDryRun()) T.die("refused");
  }, { keepIn: "keep" }));`;
  const dry = await script(dir, code, { flags: ["--allow-read"], args: ["--dry-run"] });
  assertEquals([dry.code, dry.stderr.includes("terrapin-undo")], [0, false], dry.stderr);
  const flags = dry.stderr.match(/--allow-\S+/g);
  assertMatch(flags.join(" "), /--allow-read=\S*keep.* --allow-write=\S*keep/);
  const real = await script(dir, code, { flags });
  assertEquals(real.stderr, "transaction undone: 2 paths restored\nrefused\n");
  assertEquals([survey(work), names(keep)], [files, []]);
}, ONCE);

test("a rehearsal shows the rollback, at die and at exit(1) but not at exit(0)", async () => {
  const ending = async (end) => {
    const { code, stderr, files: left } = await rehearse({ files }, () => T.transaction(() => change().then(end)));
    return [code, stderr, left];
  };
  const line = "transaction undone: 3 paths restored\n";
  assertEquals(await ending(() => T.die("no")), [1, `${line}no\n`, files]);
  assertEquals(await ending(() => T.exit(1)), [1, line, files]);
  assertEquals(await ending(() => T.exit(0)), [0, "", { a: "1\n", new: "x\n" }]);
});

test("in a rehearsal too, what a command did stays", async () => {
  const commands = { "git commit": async () => (await T.writeTextFile("by-git", "x"), { code: 1 }) };
  const work = () => T.script({}, () => T.transaction(() => change().then(() => T.$`git commit`)));
  const { code, stderr, files: left } = await rehearse({ files, commands }, work);
  assertEquals([code, left], [1, { ...files, "by-git": "x" }]);
  assertMatch(stderr, /^transaction undone: 3 paths restored; commands are not undone: `git commit`\n/);
});
