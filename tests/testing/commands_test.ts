import * as T from "@terrapin/shell";
import { rehearse } from "@terrapin/shell/testing";
import { assertEquals, assertRejects } from "@std/assert";
import { test } from "./harness.ts";

const { $ } = T;

test("the longest match answers, and every call is listed", async () => {
  const commands = { git: "any", "git log": "log", "git log -1": "last", "/opt/git log": "other" };
  const result = await rehearse({ commands, env: { A: "1" }, files: { "sub/": "" } }, async () => [
    await $`git logs`.text(),
    await $`git log -2`.with({ cwd: "sub", env: { B: "2" }, stdin: "in" }).text(),
    await $`/bin/git log -1 --oneline`.text(),
    await $`/opt/git log`.text(),
  ]);
  assertEquals(result.value, ["any", "log", "last", "other"]);
  assertEquals(result.commands.slice(0, 2), [
    { argv: ["git", "logs"], cwd: "/project", env: { A: "1" }, stdin: "" },
    { argv: ["git", "log", "-2"], cwd: "/project/sub", env: { A: "1", B: "2" }, stdin: "in" },
  ]);
});

test("an array's answers are used in turn, afresh in each rehearsal", async () => {
  const world = { commands: { ping: [{ code: 1 }, { code: 1 }, ""] } };
  const untilUp = async () => {
    while (!await $`ping host`.ok()) await T.sleep(10);
  };
  for (const _ of [1, 2]) assertEquals((await rehearse(world, untilUp)).commands.length, 3);
  await assertRejects(() => rehearse(world, () => untilUp().then(untilUp)), Error, 'under "ping" are used up');
});

test("every way to run a command works", async () => {
  const commands = {
    list: "b\na\n",
    sort: ({ stdin }) => stdin.split(/(?<=\n)/).sort().join(""),
    warn: { stdout: "out\n", stderr: "err\n" },
    serve: "listening\n",
    build: ({ argv }) => T.writeTextFile(argv[1], "built"),
    "sh -c": "any shell\n",
    "sh -c make all": "made\n",
    "sh -c 'make clean'": "cleaned\n",
  };
  const { value, stdout, stderr, files, commands: calls } = await rehearse({ commands }, async () => {
    await $`warn`;
    await $`warn`.with({ prefix: "w" });
    await $`warn`.with({ stdout: { file: "out.log" }, stderr: { file: "/dev/stdout" } });
    await $`warn`.with({ stdout: { file: "/dev/null" }, stderr: "null" });
    await $`list`.to("list.txt");
    await $`build app`.with({ cwd: "/tmp" });
    await using _server = await $`serve`.start({ ready: "listening" });
    for (const script of ["make all && make install", "make clean", "ls"]) await T.shell(script);
    return [await $`list`.pipe($`sort`).text(), await $`list`.lines().toArray(), await T.proc("list")];
  });
  assertEquals(value, ["a\nb", ["b", "a"], 0]);
  assertEquals(stdout, "out\n[w] out\nerr\nlistening\nmade\ncleaned\nany shell\nb\na\n");
  assertEquals(stderr, "err\n[w] err\n");
  assertEquals(files, { "/tmp/app": "built", "list.txt": "b\na\n", "out.log": "out\n" });
  assertEquals(calls.find(({ argv }) => argv[0] === "sh").argv, ["sh", "-c", "make all && make install"]);
});

test("a failure is a ProcFailed", async () => {
  const world = { commands: { make: { code: 2, stderr: "no rule\n" } } };
  const error = await assertRejects(() => rehearse(world, () => $`make all`.text()), T.ProcFailed, "make all");
  assertEquals(error.code, 2);
});

test("a command with no answer rejects even if the script catches, and the message shows the line to add", async () => {
  const lines = [
    [() => $`git push origin`, 'the command git push origin. Add this line to its commands:\n  "git push": "",'],
    [() => $`git -C x status`.ok(), '  "git": "",'],
    [() => T.shell("make all"), '  "sh -c make": "",'],
    [() => $`git status`.pipe($`wc -l`).text(), '  "wc": "",'],
    [
      () => $`login ${T.secret("swordfish")}`,
      'the command login \'***\'. Add this line to its commands:\n  "login": "",',
    ],
  ];
  for (const [run, line] of lines) {
    const work = () => Promise.resolve(run()).catch(() => {});
    await assertRejects(() => rehearse({ commands: { "git status": "" } }, work), Error, line);
  }
});

test("a secret reaches the answer whole, and is masked where it is printed", async () => {
  const { commands, stderr } = await rehearse(
    { commands: { login: "" } },
    () => T.within({ verbose: true }, () => $`login ${T.secret("opensesame")}`),
  );
  assertEquals([commands[0].argv, stderr], [["login", "opensesame"], "login '***'\n"]);
});

test("which finds the programs that have answers, and the executable files", async () => {
  const find = () => Promise.all(["git", "./build.sh", "tool", "sh"].map((name) => T.which(name)));
  const world = { commands: { "git status": "", "./build.sh": "" }, files: { "/opt/tool": { mode: 0o755 } } };
  const build = "/project/./build.sh";
  assertEquals((await rehearse(world, find)).value, ["/usr/bin/git", build, undefined, undefined]);
  const env = { PATH: "/opt:/bin" };
  assertEquals((await rehearse({ ...world, env }, find)).value, ["/bin/git", build, "/opt/tool", undefined]);
});
