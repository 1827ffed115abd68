import * as T from "@terrapin/shell";
import { assert, assertEquals, assertMatch, fails, names, plant, script, test } from "../support.ts";

const { $ } = T;

test("a method from dax, zx, execa or Bun says what to write here, and runs nothing", async (cwd) => {
  const command = $`touch ran`.with({ cwd });
  const habits = [
    [() => command.nothrow(), ".code()"],
    [() => command.noThrow(), ".result()"],
    [() => command.throws(false), "okCodes"],
    [() => command.exitCode, ".code()"],
    [() => command.quiet(), 'stdout: "null"'],
    [() => command.stdout("piped"), ".text()"],
    [() => command.stderr("piped"), ".result()"],
    [() => command.stdinText("a"), ".with({ stdin })"],
    [() => command.cwd("src"), ".with({ cwd })"],
    [() => command.env("A", "1"), ".with({ env"],
    [() => command.timeout("5s"), "timeoutMs"],
    [() => command.spawn(), ".start()"],
    [() => command.pipe($`cat`).printCommand(), "echo: true"],
    [() => command.pipe(`${cwd}/file`), ".to(path"],
    [() => command.pipe`sort`, ".pipe($`"],
    [() => command.pipe(Deno.stdout.writable), "tee"],
  ];
  for (const [habit, advice] of habits) await fails(habit, TypeError, advice);
  assertEquals(names(cwd), []);
});

test("so does a helper or a setting on $, or on a preset", async () => {
  for (const tag of [$, $.with({ quiet: true })]) {
    const habits = [
      [() => tag.cd("src"), "import cd"],
      [() => tag.cwd = "src", "within({ cwd }"],
      [() => tag.path("a").join("b"), "paths are strings"],
      [() => tag.verbose = true, "echo: true"],
      [() => tag.env.A = "1", "exportEnv"],
      [() => tag.nothrow(), ".code()"],
      [() => tag.sync`ls`, "await"],
      [() => tag.logStep("Building"), "step"],
      [() => tag({ cwd: "src" })`ls`, "$.with(options)"],
    ];
    for (const [habit, advice] of habits) await fails(habit, TypeError, advice);
  }
});

test("so does an option", async (dir) => {
  const options = [[{ reject: false }, ".code()"], [{ input: "a" }, "write stdin"], [
    { timeout: 1 },
    "write timeoutMs",
  ]];
  for (const [option, advice] of options) {
    const calls = [
      () => $.with(option),
      () => $`true`.with(option),
      () => T.procs("true", [], option),
      () => T.shellStrict("true", option),
      () => T.Bytes.stream({ command: "true", ...option }),
    ];
    for (const call of calls) await fails(call, TypeError, advice);
  }
  plant(dir, { "a/f": "" });
  const recursive = { recursive: true };
  await fails(() => T.mkdir(`${dir}/b/c`, recursive), TypeError, "mktree");
  await fails(() => T.rm(`${dir}/a`, recursive), TypeError, "rmtree");
  await fails(() => T.rmdir(`${dir}/a`, recursive), TypeError, "rmtree");
  await fails(() => T.cp(`${dir}/a`, `${dir}/b`, recursive), TypeError, "cptree");
  await fails(() => T.ls(dir, recursive), TypeError, "lstree");
  assertEquals([names(dir), names(`${dir}/a`)], [["a"], ["f"]]);
});

test("so does a setting of within", async () => {
  const habits = [
    [{ reject: false }, "on each command, use .code()"],
    [{ nothrow: true }, ".ok()"],
    [{ printCommand: true }, "echo: true"],
    [{ timeout: 5 }, "write timeoutMs"],
    [{ preferLocal: true }, "extraPath"],
    [{ stdout: "piped" }, ".text()"],
    [{ input: "a" }, ".with({ stdin })"],
    [{ okCodes: [1] }, "$.with"],
  ];
  for (const [settings, advice] of habits) await fails(T.within(settings, () => assert(false)), TypeError, advice);
});

test("an uncaught hint shows the script's line and none of the library's", async (dir) => {
  const mistakes = [
    "T.$`ls | wc`",
    "T.$`ls`.nothrow()",
    "T.$`ls`.pipe('f')",
    "await T.procs('ls', [], { reject: false })",
  ];
  for (const mistake of mistakes) {
    const { code, stderr } = await script(dir, mistake);
    assertMatch(stderr, /^error: Uncaught TypeError: .*\n {4}at .*\.script-[^\n]*:2:\d+\n$/);
    assertEquals(code, 1);
  }
});

test("the hints stay out of sight, and $ is still a function", async () => {
  const command = $`echo hi`;
  for (const value of [$, command]) {
    for (const key in value) assert(!["cd", "nothrow"].includes(key));
    assert(!Deno.inspect({ ...value }).includes("nothrow") && !Deno.inspect(value).includes("nothrow"));
  }
  assertEquals(await command.text(), await $.call(null, Object.assign(["echo hi"], { raw: ["echo hi"] })).text());
});
