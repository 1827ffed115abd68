import * as T from "@terrapin/shell";
import { said } from "../scopes/programs.ts";
import { assertEquals, assertMatch, fails, plant, script, survey, test } from "../support.ts";

const { $ } = T;
const safe = $.with({ harmless: true });
const preview = (cwd, work, settings) => said(() => T.within({ cwd, dryRun: true, ...settings }, work));
const runs = (output) => output.then(() => true, (error) => error instanceof T.DryRunStopped ? false : error);

test("a scope's harmless goes by whole first words, and adds up", async (dir) => {
  await preview(dir, () =>
    T.within({ harmless: [" printf  b "] }, async () => {
      const harmless = [$`echo a`, $`echo a b`, $`printf b`, $`echo a`.pipe($`printf b`)];
      const others = [$`echo`, $`echo ab`, $`echo "a b"`, $`/bin/echo a`, $`echo a`.with({ harmless: false })];
      for (const command of [...harmless, ...others]) {
        assertEquals(await runs(command.text()), harmless.includes(command), `${command}`);
      }
      assertEquals((await T.shellStrict("echo a b")).stdout, "a b\n");
      for (const rest of ["; touch x", "\ntouch x", " && touch x", " > x", " $(touch x)", " `touch x`", " | tee x"]) {
        assertEquals(await runs(T.shellStrict(`echo a ${rest}`)), false, rest);
      }
    }), { harmless: ["echo a", "sh"] });
  assertEquals(survey(dir), {});
  for (const harmless of [true, "git", [""], [1]]) await fails(T.within({ harmless }, () => {}), TypeError, "harmless");
});

test("a comment tells where a harmless command misses the dry run's changes", async (dir) => {
  plant(dir, { "a": "old", "b": "same", "other/": "" });
  const lines = await preview(dir, async () => {
    await safe`cat a`.to("/dev/null");
    await safe`cat b`.to("copy");
    await T.output("a", ["new"]);
    for (let i = 0; i < 2; i++) assertEquals(await safe`cat b a`.text(), "sameold");
    await safe`true --file=copy`, await safe`true`;
    await safe`true ../b`.with({ cwd: "other" });
    assertEquals(await safe`cat`.with({ cwd: "other", stdin: T.Bytes.input("a") }).text(), "new");
    assertEquals(await T.input("copy").pipe(safe`cat`.with({ cwd: "other" })).toArray(), ["same"]);
  });
  const remark = (command, path) => `# \`${command}\` sees the real disk, without this dry run's changes to "${path}"`;
  assertEquals(lines.filter((line) => line.startsWith("#")), [
    remark("cat b a", `${dir}/a`),
    remark("true --file=copy", `${dir}/copy`),
    remark("true", dir),
  ]);
});

test("a harmless command cannot start in or from what is only in the picture", async (dir) => {
  plant(dir, { "gone/": "" });
  await preview(dir, async () => {
    await T.mkdir("new"), await T.rmdir("gone"), await T.output("tool", ["#!/bin/sh"]);
    await fails(safe`ls`.with({ cwd: "new" }).text(), T.DryRunStopped, "harmless_test.ts:", '"new"', "pretend");
    await fails(safe`./tool`.to("out"), T.DryRunStopped, "the program");
    await fails(safe`ls`.with({ cwd: "gone" }).text(), Deno.errors.NotFound, "does not exist");
  });
});

test("a harmless command that sends more to a file than a dry run holds is stopped, and has not failed", async (dir) => {
  const zeros = safe`cat /dev/zero`;
  await preview(dir, async () => {
    await zeros.with({ stdout: { file: "a" } });
    await zeros.to("b");
    await zeros.to("c", { append: true });
    for (const file of ["a", "b", "c"]) await fails(T.readTextFile(file), T.DryRunStopped, "64 MiB");
  });
  assertEquals(survey(dir), {});
});

test("a harmless command's files need no permission", async (dir) => {
  const code = `await T.within({ dryRun: true, harmless: ["echo"] }, async () => {
    await T.$\`echo a\`.to("a"), await T.$\`echo b\`.to("b", { append: true });
    await T.$\`echo c\`.with({ stdout: { file: "c" } });
  });`;
  const { stderr } = await script(dir, code, { flags: ["--allow-run=echo"] });
  assertEquals(stderr.split("\n").filter((line) => !line.startsWith("#")), [
    "echo a > a",
    "echo b >> b",
    "echo c > c",
    "",
  ]);
});

test("a skipped command fails where the real one would, and leaves its files unknown", async (dir) => {
  plant(dir, { "folder/": "", "file": "" });
  const attempts = [
    () => $`true`.to("missing/a"),
    () => $`true`.to("folder"),
    () => $`true`.with({ stderr: { file: "file/a" } }),
    () => $`true`.with({ cwd: "missing" }),
    () => $`true`.with({ cwd: "file" }),
    () => $`cat`.with({ stdin: T.Bytes.input("missing") }),
  ];
  for (const attempt of attempts) {
    const real = await fails(T.within({ cwd: dir }, attempt));
    await fails(preview(dir, attempt), real.constructor);
  }
  await preview(dir, async () => {
    await $`true`.with({ stdout: { file: "file", append: true } });
    await fails(T.readTextFile("file"), T.DryRunStopped, "`true`");
    await $`true`.with({ cwd: "made/by/that" });
    const { message } = await fails($`date`.text(), T.DryRunStopped);
    assertMatch(message, /`date` at .*harmless_test\.ts:\d+.*harmless: true.*pretend/);
  });
});

test("a program that can be seen not to exist draws one warning", async (dir) => {
  const code = `await T.within({ dryRun: true }, async () => {
    await T.$\`no-such\`, await T.$\`no-such\`, await T.$\`sh\`, await T.$\`./absent\`.with({ pretend: "" });
    await T.mkdir("bin"), await T.touch("bin/made");
    await T.$\`made\`.with({ extraPath: "bin" }), await T.$\`bin/made\`;
  });`;
  const warned = async (flags) => (await script(dir, code, { flags })).stderr.match(/(?<=^warning: the program )\S+/gm);
  assertEquals(await warned(["--allow-read", "--allow-env=PATH"]), ['"no-such"', '"./absent"']);
  assertEquals(await warned(["--allow-read=.", "--allow-env=PATH"]), ['"./absent"']);
});

test("verbose prints each command once, in a dry run's words", async (dir) => {
  async function work() {
    await $`true`.with({ echo: true, env: { A: T.secret("verbose-token") } });
    await $`echo a`.pipe($`cat`).to("a", { append: true });
    await $`cat`.with({ stdin: $`echo b`, stdout: "null" });
    await T.within({ stdout: { file: "log" } }, () => T.shells("echo c"));
  }
  const dry = await preview(dir, work);
  assertEquals(dry.length, 5);
  const harmless = await preview(dir, work, { verbose: true, harmless: ["true", "echo", "cat"] });
  assertEquals(harmless.filter((line) => !line.startsWith("#")), dry);
  assertEquals(await said(() => T.within({ cwd: dir, verbose: true }, work)), dry);
  assertEquals(survey(dir), { a: "a\n", log: "c\n" });
});

test("the flags that a dry run gives for its commands are enough to run them", async (dir) => {
  plant(dir, { "bin/tool": "#!/bin/sh\necho $1", "sub/": "", "in": "abc" });
  Deno.chmodSync(`${dir}/bin/tool`, 0o755);
  const code = `await T.script({}, async () => {
    await T.$\`tool a\`.with({ extraPath: "bin", env: { GONE: undefined } });
    await T.$\`../bin/tool b\`.with({ cwd: "sub" }).to("sub/out");
    await T.$\`cat\`.with({ stdin: T.Bytes.input("in") }).pipe(T.$\`tr a A\`).with({ stdout: { file: "up" } });
  });`;
  const { stderr } = await script(dir, code, { flags: ["--allow-read"], args: ["--dry-run"] });
  const flags = stderr.match(/--allow-\S+/g);
  assertEquals(flags.slice(-2), ["--allow-env=GONE,PATH", "--allow-run=./bin/tool,cat,tr"]);
  const real = await script(dir, code, { flags });
  assertEquals([real.stdout, survey(dir)["sub/out"], survey(dir).up], ["a\n", "b\n", "Abc"], real.stderr);
});
