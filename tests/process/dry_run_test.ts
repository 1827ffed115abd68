import { assert, assertEquals, fc, finish, plant, script, start, survey, test } from "../support.ts";

const dry = (body) => `const { $ } = T; await T.within({ dryRun: true }, async () => { ${body} });`;
const withoutRemarks = (lines) => lines.replace(/^#.*\n/gm, "");

test("a skipped command is a success, needs no permission, and prints one line", async (dir) => {
  const body = `
    await $\`touch a\`.with({ echo: true });
    console.log(await $\`false\`.code(), await $\`false\`.ok(), await T.shell("exit 3"), await T.system({ command: "x" }));
    await $\`gzip -c a\`.to("a b.gz");
    await T.output("out", $\`sort\`.pipe($\`uniq\`));
    await T.Bytes.append("out", T.Bytes.inproc("cat", ["a"]));
    await using server = await $\`serve\`.with({ stdout: { file: "log" }, stderr: "stdout" }).start({ ready: "up" });
    console.log(server.pid, await server.exited);
    await T.procs("cat", [], { stdin: T.yes() });
    await T.within({ stdout: { file: "log" } }, () => $\`make\`);`;
  const { stdout, stderr } = await script(dir, dry(body), { flags: [] });
  assertEquals([stdout, survey(dir)], ["0 true 0 0\n0 0\n", {}], stderr);
  assertEquals(stderr.split("\n"), [
    ...[
      "touch a",
      ...["false", "false", "sh -c 'exit 3'", "x"].map((line) => `${line} # assumed to succeed`),
      "gzip -c a > 'a b.gz'",
      "sort | uniq > out",
      "cat a >> out",
    ],
    ...["serve > log 2>&1 &", "cat # with input from the script", ": > log", "make >> log", ""],
  ]);
});

test("asking for a skipped command's output throws, naming harmless", async (dir) => {
  const body = `
    const touch = $\`touch a\`;
    const asks = [
      ...["text", "json", "bytes", "result"].map((method) => touch[method]()),
      touch.lines().count(),
      T.select([]).pipe(touch).count(),
      T.Bytes.procStrict("touch", ["a"]),
      T.inshellWithErr("touch a").count(),
      touch.pipe($\`cat\`.with({ harmless: true })).text(),
      T.procs("cat", [], { stdin: touch, harmless: true }),
    ];
    for (const { reason } of await Promise.allSettled(asks)) T.echo(/touch a.*harmless/.test(reason?.message));`;
  assertEquals([(await script(dir, dry(body))).stdout, survey(dir)], ["true\n".repeat(10), {}]);
});

test("a harmless command runs, but writes to no file outside the dry run's temporaries", async (dir) => {
  plant(dir, { log: "old" });
  const body = `
    const safe = $.with({ harmless: true });
    T.echo(await safe\`echo a\`.pipe(safe\`tr a b\`).with({ stdout: { file: "log" } }).text());
    T.echo(await safe\`sh -c 'echo e >&2; exit 3'\`.with({ stderr: { file: "log", append: true } }).code());
    await safe\`echo c\`.to("log");
    await safe\`echo d\`.pipe($\`tee log\`);
    await using temp = await T.mktempdir();
    await safe\`echo f\`.to(temp.path + "/f");
    await safe\`echo g\`.with({ stdout: { file: temp.path + "/f", append: true } });
    await T.stdout(T.input(temp.path + "/f"));`;
  const { stdout, stderr } = await script(dir, dry(body));
  assertEquals([stdout, survey(dir)], ["b\n3\nf\ng\n", { log: "old" }], stderr);
  assertEquals(
    withoutRemarks(stderr),
    "echo a | tr a b > log\nsh -c 'echo e >&2; exit 3' 2>> log\necho c > log\necho d | tee log\n",
  );
});

test("what is made in a dry run stays dry, and what is run in one becomes so", async (dir) => {
  const code = `
    const outside = T.$\`touch outside\`;
    const scoped = await T.within({}, () => [T.$\`touch scoped\`]);
    const made = await T.within({ dryRun: true }, async () => {
      await outside, await scoped[0];
      const harmless = T.$\`echo\`.with({ harmless: true, stdout: { file: "log" } });
      return [T.$\`touch a\`, scoped[0].with({}), T.$.with({}), T.inproc("touch", ["b"]), harmless];
    });
    await made[0], await made[0].to("log"), await made[1], await made[2]\`touch c\`;
    await T.within({}, () => made[2]\`touch d\`);
    await T.$\`touch e\`.pipe(made[0]);
    await made[3].count().catch(() => T.echo("refused"));
    await made[4], await made[4].to("other");`;
  const { stdout, stderr } = await script(dir, code);
  assertEquals(
    [stdout, withoutRemarks(stderr).trimEnd().split("\n").length, survey(dir)],
    ["refused\n", 10, {}],
    stderr,
  );
});

test("the printed lines do in bash what the script would have done", async (dir) => {
  const unit = fc.constantFrom(
    " ",
    "'",
    '"',
    "$",
    "`",
    "\\",
    "\n",
    "\x1b",
    "\r",
    "*",
    ";",
    "-",
    "é",
    "=",
    "~",
    "#",
    "a",
  );
  const word = fc.string({ unit, minLength: 1, maxLength: 4 });
  const file = (name) => fc.record({ file: word.map((text) => text + name), append: fc.boolean() });
  const optional = (record) => fc.record(record, { requiredKeys: [] });
  const stage = fc.record({
    word,
    options: optional({
      cwd: fc.constantFrom("-d ir", "."),
      env: optional({ A: word, "B-C": word, GONE: fc.constant(null) }),
      extraPath: fc.constant(["b in"]),
      stderr: fc.constantFrom("null", "stdout"),
    }),
  });
  const step = fc.record({
    scope: optional({ cwd: fc.constant("sub"), env: fc.record({ A: word }) }),
    stages: fc.array(stage, { minLength: 1, maxLength: 3 }),
    options: optional({ stdin: word, stdout: file(".out"), stderr: fc.oneof(fc.constant("stdout"), file(".err")) }),
    to: fc.option(file(".to")),
  });
  const steps = await fc.sample(step, { seed: 20260101, numRuns: 40 });
  // Each stage reads all before it writes, and stderr comes before stdout, so that only the order of lines can vary.
  const stageText =
    'a=$(cat); echo "E$0" >&2; printf "%s|" "$a" "$0" "${PWD##*/run}" "$A" "${GONE-}" "${PATH%%/usr*}"; echo';
  const code = `
    const steps = ${JSON.stringify(steps).replaceAll('"GONE":null', "GONE: undefined")};
    await T.within({ dryRun: Deno.args[0] === "dry" }, async () => {
      for (const { scope, stages, options, to } of steps) await T.within(scope, async () => {
        const pipeline = stages
          .map(({ word, options }) => T.$\`sh -c \${${JSON.stringify(stageText)}} \${word}\`.with(options))
          .reduce((a, b) => a.pipe(b)).with(options);
        await (to ? pipeline.to(to.file, { append: to.append }) : pipeline);
      });
    });`;
  const cwd = `${dir}/run`;
  const env = { GONE: "here", PATH: "/usr/bin:/bin" };
  const fresh = () => {
    plant(dir, { "run/": "" });
    Deno.removeSync(cwd, { recursive: true });
    plant(cwd, { "-d ir/": "", "sub/-d ir/": "" });
  };
  const sorted = (text) => text.split("\n").sort();
  const effects = ({ code, stdout, stderr }) => ({
    code,
    outputs: [stdout, stderr].map(sorted),
    files: Object.entries(survey(cwd)).map(([name, text]) => [name, sorted(text)]).sort(),
  });
  fresh();
  const { stderr: lines } = await script(dir, code, { cwd, env, args: ["dry"] });
  assertEquals([lines.split("\n").length, Object.keys(survey(cwd)).length], [41, 2], lines);
  // deno-lint-ignore no-control-regex
  assert(!/[\0-\x09\x0b-\x1f]/.test(lines));
  const pasted = effects(await finish(start("bash", ["-c", lines], { cwd, env })));
  fresh();
  assertEquals(pasted, effects(await script(dir, code, { cwd, env })));
  assert(pasted.code === 0 && pasted.files.length > 20);
});

test("a skipped command's input is shown where a shell could give it", async (dir) => {
  plant(dir, { data: "" });
  const body = `
    await T.procs("wc", [], { stdin: ["a", "b"] });
    await T.procs("wc", [], { stdin: T.Bytes.input("data") });
    await T.procs("wc", [], { stdin: $\`ls\`.with({ clearEnv: true }) });
    await T.output("out", T.inproc("ls").pipe($\`sort\`));`;
  const { stderr } = await script(dir, dry(body));
  assertEquals(stderr, "printf %s $'a\\nb\\n' | wc\nwc < data\nenv -i -- ls | wc\nls | sort > out\n");
});
