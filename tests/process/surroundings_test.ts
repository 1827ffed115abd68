import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertStringIncludes,
  fails,
  plant,
  printed,
  read,
  script,
  survey,
  test,
} from "../support.ts";

const { $, within } = T;

function plantTool(dir, path, text = "tool") {
  plant(dir, { [path]: `#!/bin/sh\necho ${text}\n` });
  Deno.chmodSync(`${dir}/${path}`, 0o755);
}

test("a child's PWD follows cd, cwd and the scope", async (dir) => {
  plant(dir, { "a/b/": "", link: { link: "a/b" } });
  const code = `
    const show = T.$\`printenv PWD\`;
    await show;
    await show.with({ cwd: "./a/b/../" });
    await show.with({ cwd: "link/.." });
    await T.within({ cwd: "a/b" }, () => show);
    await show.with({ cwd: "a", env: { PWD: "mine" } });
    T.cd("a");
    await show;`;
  const flags = ["--allow-run=printenv", "--allow-read=."];
  const paths = ["/.", "/a", "/a", "/a/b"].map((path) => dir + path);
  assertEquals(
    await printed(dir, code, { flags, env: { PWD: `${dir}/.` } }),
    [...paths, "mine", `${dir}/a`, ""].join("\n"),
  );
});

test("relative folders in PATH and extraPath start at the command's cwd", async (dir) => {
  plantTool(dir, "a/bin/tool", "inner");
  plantTool(dir, "a/bin/ls", "shadow");
  plantTool(dir, "bin/tool", "outer");
  const code = `
    await T.procs("tool", [], { cwd: "a", env: { PATH: "bin" } });
    await T.procs("tool", [], { env: { PATH: "bin" } });
    await T.procs("ls", [], { cwd: "a", extraPath: ["none", "bin"] });
    await T.shells("cd /; tool; basename kept", { cwd: "a", extraPath: "bin" });
    await T.within({ cwd: "a", extraPath: ["bin"] }, async () => {
      await T.$\`tool\`;
      await T.$\`tool\`.with({ extraPath: [new URL("file://${dir}/bin")] });
    });
    T.exportEnv("PATH", "bin");
    await T.procs("tool", [], { cwd: "a" });`;
  assertEquals(
    await printed(dir, code, { flags: ["--allow-run", "--allow-env=PATH"] }),
    "inner outer shadow inner kept inner outer inner ".replaceAll(" ", "\n"),
  );
  const refused = `await T.procs("ls", [], { extraPath: "bin" }).catch((error) => T.echo(error.message));`;
  assertStringIncludes(await printed(dir, refused, { flags: ["--allow-run"] }), "--allow-env=PATH");
});

test("a refused program is named by the path that Deno found", async (dir) => {
  plantTool(dir, "bin/ls");
  const code = `
    const show = (error) => T.echo(error.message);
    await T.procs("ls", [], { env: { PATH: "/none:${dir}/bin:/usr/bin" } }).catch(show);
    await T.procs("ls", [], { extraPath: "bin" }).catch(show);
    await T.procs("./ls", [], { cwd: "bin" }).catch(show);
    T.exportEnv("PATH", "${dir}/bin");
    await T.procs("ls").catch(show);`;
  const lines = (await printed(dir, code, { flags: ["--allow-run=ls", "--allow-env=PATH"] })).trimEnd().split("\n");
  assertEquals(lines.map((line) => line.split(" ").at(-1)), Array(4).fill(`--allow-run=${dir}/bin/ls`));
});

test("errors name the cwd, and a working directory that has been deleted", async (dir) => {
  plant(dir, { "a/": "", "gone/": "" });
  await fails($`false`.with({ cwd: dir }), `exit code 1 in "${dir}"`);
  await fails(within({ cwd: dir }, () => T.inproc("false").count()), `in "${dir}"`);
  await fails(within({ cwd: dir }, () => $`false`.with({ cwd: "a" })), `in "a" (in "${dir}")`);
  await fails(within({ cwd: dir }, () => $`true`.with({ cwd: "none" })), `"none" (in "${dir}") does not exist`);
  await fails(T.proc("git status"), "shells()");
  const code = `
    T.cd("gone");
    Deno.removeSync("${dir}/gone");
    await T.procs("/bin/echo", ["ran"]).catch((error) => T.echo(error.message));`;
  assertStringIncludes(await printed(dir, code), "working directory has been deleted");
});

test("an uncaught failure shows its message and the script's own line", async (dir) => {
  const uses = [
    "await T.$`false`",
    "await T.$`false`.text()",
    "await T.$`false`.pipe(T.$`cat`)",
    "for await (const _ of T.$`false`.pipe(T.$`cat`));",
    "await T.$`no-such-program`.with({ prefix: 'x' })",
    "await T.$`true`.to('no/file')",
    "T.procs('false')",
    "T.procs('no-such-program')",
    "T.shells('false', { prefix: 'x' })",
    "T.Bytes.procStrict('no-such-program')",
    "const lines = T.inproc('false');\nawait lines.count()",
    "const lines = T.Bytes.inshellWithErr('false');\nawait lines.count()",
  ];
  await Promise.all(uses.map(async (use) => {
    const { code, stderr } = await script(dir, `await 0;\n${use}`);
    assertEquals(code, 1);
    assert(/^error: .*(exit code 1|Cannot ).*\n +at .*\.script-[\w-]+\.ts:3:/.test(stderr), stderr);
    assert(!stderr.includes("process/"), stderr);
  }));
});

test("a template that is used again is laid to its own line and its present callers, never to earlier ones", async (dir) => {
  const linesShown = {
    "await exits(1)": [4],
    "await exits(1).text()": [4],
    "await exits(1).pipe(T.$`cat`)": [2, 4],
    "for await (const _ of exits(1));": [2, 4],
    "await T.select([1]).parallelMap((code) => exits(code)).count()": [2, 4, 4],
    "exits(1).text()": [2, 4],
    "exits(0)": [2],
  };
  await Promise.all(
    Object.entries(linesShown).map(async ([use, lines]) => {
      const { stderr } = await script(
        dir,
        `const exits = (code) => T.$\`expr \${code} = 0\`;\nawait exits(0);\n${use}`,
      );
      assertEquals([...stderr.matchAll(/^ +at .*\.ts:(\d+):/gm)].map((match) => +match[1]), lines, `${use}\n${stderr}`);
    }),
  );
});

test("a command that was never run draws a warning, unless it served to build another", async (dir) => {
  const code = `T.$\`echo forgotten\`;
    T.$\`echo a\`.pipe(T.$\`cat\`).with({ quiet: true });
    await T.inproc("echo", ["unread"]);
    const base = T.$\`true\`;
    await base.with({ stdin: T.$\`true\` }).pipe(T.$\`true\`);
    await T.select([]).pipe(T.$\`true\`).count();
    await T.stdout(T.$\`true\`);
    await T.$\`true \${String(T.$\`ls\`)}\`;
    T.$.with({ quiet: true });`;
  const { code: status, stderr } = await script(dir, code);
  const warnings = [...stderr.matchAll(/^warning: `(.*)` was never run.*\n +at .*\.ts:(\d+)/gm)];
  assertEquals([status, stderr.match(/warning/g).length], [0, 3], stderr);
  assertEquals(warnings.map(([, line, at]) => `${at} ${line}`), [
    "2 echo forgotten",
    "3 echo a | cat",
    "4 echo unread",
  ]);
});

test("a command starts with its call, in the folder and variables of that moment", async (dir) => {
  const code = `
    const runs = [T.procStrict("printenv", ["A"]).then(({ stdout }) => stdout.trim()), T.$\`printenv A\`.text()];
    runs.push(T.$\`printenv A\`.with({ prefix: "x", stderr: "stdout" }).text());
    T.exportEnv("A", "late");
    T.echo((await Promise.all(runs)).join());`;
  assertEquals(await printed(dir, code, { env: { A: "early" } }), "early,early,early\n");
});

test("a command takes the folder and variables of the scope that made it, or else of where it runs", async (dir) => {
  plant(dir, { "a/sub/": "", "b/sub/": "" });
  const show = (tag) => tag`sh -c 'echo $(pwd -P) $A ${"${HOME-hidden}"}'`;
  const [a, b] = ["a", "b"].map((name) => ({ cwd: `${dir}/${name}`, env: { A: name, HOME: undefined } }));
  const made = await within(a, () => ({ command: show($), lines: show($).lines(), preset: $.with({ quiet: true }) }));
  const outside = show($);
  const inSub = $.with({ cwd: "sub" });
  const results = await within(b, async () => [
    await made.command.text(),
    await made.lines.first(),
    await made.command.with({ env: { A: "own" } }).pipe($`sh -c 'cat; pwd -P'`).text(),
    await outside.text(),
    await show(inSub).text(),
    await show(made.preset).text(),
  ]);
  assertEquals([...results, await show(made.preset).text()].map((line) => line.replaceAll(dir, "")), [
    ...["/a a hidden", "/a a hidden", "/a own hidden\n/b"],
    ...["/b b hidden", "/b/sub b hidden", "/b b hidden", "/a a hidden"],
  ]);
  assertEquals(await within(a, () => $`env`.with({ clearEnv: true }).text()), "");
});

test("a scope's defaults hold for its commands, whose own options override them", async (dir) => {
  const code = `
    const both = (word) => T.$\`sh -c 'echo $0; echo e$0 >&2' \${word}\`;
    await T.within({ prefix: "outer", stderr: "stdout" }, async () => {
      await both("a").with({ stdout: "null" });
      await T.within({ echo: true, stderr: "null" }, () => both("b"));
      await both("c").with({ prefix: "", quiet: true });
    });
    await T.within({ quiet: true, timeoutMs: 50 }, async () => {
      await both("d").with({ timeoutMs: Infinity });
      await T.procs("sleep", [100]).catch((error) => T.echo(error.timedOut));
    });`;
  const { stdout, stderr } = await script(dir, code);
  assertEquals([stdout, stderr], ["[outer] b\nc\nd\ntrue\n", "sh -c 'echo $0; echo e$0 >&2' b\n"]);
  await fails(within({ stdout: "piped" }, () => {}), TypeError, "stdout of within");
  await fails(within({ echo: "yes" }, () => {}), TypeError, "true or false");
});

test("a scope's file is truncated once, and stays where it was named", async (dir) => {
  plant(dir, { log: "old\n", kept: "old\n", "sub/": "" });
  await within({ cwd: dir, stdout: { file: "log" }, stderr: { file: "kept", append: true } }, async () => {
    assertEquals(read(`${dir}/log`), "");
    await $`echo 1`;
    T.cd("sub");
    await Promise.all([$`echo 2`, within({ cwd: ".." }, () => T.shells("echo 2; echo e >&2"))]);
    assertEquals(await $`echo x`.pipe($`tr x 3`).text(), "3");
    await $`echo x`.pipe($`cat`).with({ stdout: "null" });
  });
  assertEquals(survey(dir), { log: "1\n2\n2\n3\n", kept: "old\ne\n", "sub/": "" });
});

test("a command with no options starts and ends as one whose options change nothing", async (dir) => {
  plant(dir, { "a/": "" });
  const code = `
    const options = JSON.parse(Deno.args[0]);
    const $ = options ? T.$.with(options) : T.$;
    const show = 'read -r line; echo "$line|$(pwd)|$GIVEN|$*"; echo said >&2; exit $1';
    for (const move of [() => {}, () => Deno.chdir("a"), () => T.cd(".."), () => T.exportEnv("GIVEN", "later")]) {
      move();
      await $\`printenv PWD\`;
      await $\`sh -c \${show} sh 0 \${"a b"}\`;
      T.echo(await $\`sh -c \${show} sh 0\`.text());
      T.echo(JSON.stringify(await T.procStrictWithErr("sh", ["-c", show, "sh", 3], options ?? undefined)));
      await T.stdout(T.inshell(show, options ?? undefined));
      await T.procs("sh", ["-c", show, "sh", 4], options ?? undefined).catch((error) => T.echo(error.message));
      await $\`no-such-program\`.catch((error) => T.echo(error.message));
    }`;
  const given = { stdin: "1\n2\n3\n4\n5\n6\n7\n8\n", env: { PWD: `${dir}/.`, GIVEN: "first" } };
  const bare = await script(dir, code, { ...given, args: ["null"] });
  assertEquals(await script(dir, code, { ...given, args: ['{ "okCodes": [] }'] }), bare);
  assertEquals(bare.code, 0, bare.stderr);
  assertStringIncludes(bare.stdout, `${dir}/.\n1|${dir}/.|first|0 a b\n|${dir}/.|first|0\n`);
  assertStringIncludes(bare.stdout, `${dir}/a\n3|${dir}/a|first|0 a b\n`);
  assertStringIncludes(bare.stdout, `8|${dir}/.|later|4\n`);
});
