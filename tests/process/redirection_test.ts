import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertThrows,
  canMount,
  decode,
  delay,
  fails,
  fc,
  holds,
  modeOf,
  names,
  ON_SMALL_DISK,
  plant,
  PRINT_PEAK,
  printed,
  read,
  script,
  sh,
  survey,
  test,
} from "../support.ts";

const { $ } = T;
const BOTH = "echo out; echo err >&2";
/** The pauses give the lines an order of arrival. */
const TURNS = "echo 1; sleep 0.15; echo 2 >&2; sleep 0.15; echo 3";
const sorted = (text) => text.split("\n").filter(Boolean).sort().join(" ");

/** Makes `Deno.Command` refuse a number as an output, as a Deno without that feature would. */
const WITHOUT_NUMBERS = `
  Deno.Command = class extends Deno.Command {
    constructor(program, options) {
      if ([options.stdout, options.stderr].some((to) => typeof to === "number")) throw new TypeError("No numbers");
      super(program, options);
    }
  };`;

test("each value of stdout and stderr sends the output where it says, for every way to run", async (dir) => {
  const code = `
    const file = { file: "log" };
    const ways = {
      awaited: (options) => T.shells(${JSON.stringify(BOTH)}, options).then(() => ""),
      gathered: (options) => T.shellStrict(${JSON.stringify(BOTH)}, options).then(({ stdout }) => stdout),
      streamed: async (options) => (await T.inshell(${JSON.stringify(BOTH)}, options).toArray()).join("\\n"),
      bytes: async (options) => String.fromCharCode(...(await T.Bytes.shellStrict(${
    JSON.stringify(BOTH)
  }, options)).stdout),
    };
    const results = [];
    for (const way in ways) for (const stdout of ["inherit", "null", "tee", file]) {
      for (const stderr of ["inherit", "null", "tee", "stdout", file]) {
        Deno.writeTextFileSync("log", "");
        const got = await ways[way]({ stdout, stderr, quiet: true });
        results.push([way, stdout.file ?? stdout, stderr.file ?? stderr, got, Deno.readTextFileSync("log")]);
        console.log("#"), console.error("#");
      }
    }
    Deno.writeTextFileSync("results", JSON.stringify(results));`;
  for (const prelude of ["", WITHOUT_NUMBERS]) {
    const run = await script(dir, prelude + code, { flags: ["--allow-run=sh", "--allow-read=.", "--allow-write=."] });
    assertEquals(run.code, 0, run.stderr);
    const [shown, errors] = [run.stdout, run.stderr].map((text) => text.split("#\n"));
    const results = JSON.parse(read(`${dir}/results`));
    assertEquals(results.length, 80);
    results.forEach(([way, stdout, stderr, got, log], i) => {
      const output = stderr === "stdout" ? "err out" : "out";
      assertEquals([got, shown[i], errors[i], log].map(sorted), [
        way === "awaited" ? "" : output,
        stdout === "tee" || (stdout === "inherit" && way === "awaited") ? output : "",
        stderr === "inherit" || stderr === "tee" ? "err" : "",
        [stderr === "log" && "err", stdout === "log" && output].filter(Boolean).join(" "),
      ], `${way} ${stdout} ${stderr}`);
    });
  }
});

test("a file gets the output directly and in its true order, with no sh and no --allow-env", async (dir) => {
  const many = "for i in $(seq 200); do echo o$i; echo e$i >&2; done; readlink /proc/$$/fd/2";
  const code = `
    const command = T.$\`bash -c \${${JSON.stringify(many)}}\`;
    await command.with({ stdout: { file: "a" }, stderr: "stdout" });
    await command.with({ stdout: { file: "b" }, stderr: { file: "./b" } });
    await T.$\`bash -c 'readlink /proc/$$/fd/1 >&2; :'\`.with({ stdout: "null", stderr: { file: "c", append: true } });`;
  plant(dir, { a: "x".repeat(10_000), c: "before\n" });
  await printed(dir, code, { flags: ["--allow-run=bash", "--allow-write=."] });
  const turns = Array.from({ length: 200 }, (_, i) => `o${i + 1}\ne${i + 1}\n`).join("");
  assertEquals([read(`${dir}/a`), read(`${dir}/b`)], [`${turns}${dir}/a\n`, `${turns}${dir}/b\n`]);
  assert(read(`${dir}/c`).startsWith("before\n/"));
  assertEquals(await T.shell("test /dev/stdout -ef /dev/null", { stdout: "null" }), 0);
});

test("without descriptors, the output passes through the script", async (dir) => {
  const code = `${WITHOUT_NUMBERS}
    await T.shells("${TURNS}; test -p /dev/stdout", { stdout: { file: "a" }, stderr: "stdout" });
    await T.$\`sh -c '${TURNS}'\`.with({ stderr: "stdout" }).to("b");
    await T.shells("${TURNS}", { stderr: "stdout" });`;
  assertEquals([await printed(dir, code), read(`${dir}/a`), read(`${dir}/b`)], Array(3).fill("1\n2\n3\n"));
});

test("joined outputs come in order of arrival, and a call for both gets them as stdout", async () => {
  const joined = $`sh -c ${TURNS}`.with({ stderr: "stdout" });
  const [text, lines, result, tagged] = await Promise.all([
    joined.text(),
    joined.lines().toArray(),
    joined.result(),
    T.inshellWithErr(TURNS, { stderr: "stdout" }).toArray(),
  ]);
  assertEquals([text, lines.join("\n"), result.stdout, result.stderr], ["1\n2\n3", "1\n2\n3", "1\n2\n3\n", ""]);
  assertEquals(tagged, ["1", "2", "3"].map((value) => ({ from: "stdout", value })));
  assertEquals(await T.inshell("exec >&-; seq 200000 >&2", { stderr: "stdout" }).count(), 200_000);
  assertEquals(await T.inshell("yes >&2", { stderr: "stdout" }).first(), "y");
  await fails(T.inshell("echo why >&2; exit 3", { stderr: "stdout" }).count(), "exit code 3", "why");
});

test("a slow reader stalls a joined stderr", async (cwd) => {
  await using lines = T.inshell("seq 900000 >&2; touch finished", { cwd, stderr: "stdout" });
  await lines.getReader().read();
  await delay(300);
  assertEquals(names(cwd), []);
});

test("in a pipeline, stdout is the last stage's, and stderr never reaches the next stage", async (dir) => {
  const file = `${dir}/log`;
  const stages = (tag) => tag`sh -c 'echo a; echo e1 >&2'`.pipe(tag`sh -c 'tr a-z A-Z; echo e2 >&2'`);
  const pipeline = stages($);
  assertEquals(sorted(await pipeline.with({ stderr: "stdout" }).text()), "A e1 e2");
  assertEquals((await pipeline.with({ stderr: "stdout" }).lines().toArray()).sort(), ["A", "e1", "e2"]);
  const options = { stdout: { file }, stderr: "stdout" };
  for (const command of [pipeline.with(options), stages($.with(options))]) {
    await command;
    assertEquals(sorted(read(file)), "A e1 e2");
  }
  await stages($.with({ stdout: { file: `${dir}/unused` } })).with({ stdout: "null", stderr: { file } });
  assertEquals(names(dir), ["log"]);
  assertEquals(sorted(read(file)), "e1 e2");
  assertEquals([await $`echo a`.with({ stdout: { file } }).pipe($`tr a b`).text(), read(file)], ["b", "a\n"]);
  assertEquals(await $`echo a`.with({ stdout: "null" }).pipe($`tr a b`).text(), "b");
  const code = `await T.$\`sh -c 'echo a; echo e >&2'\`.pipe(T.$\`tr a-z A-Z\`).with({ stderr: "stdout" });`;
  assertEquals(sorted(await printed(dir, code)), "A e");
});

test("a file starts at the script's folder at the call, and may be a pipe or a standard stream", async (dir) => {
  plant(dir, { "sub/": "" });
  await sh(dir, "mkfifo pipe");
  const code = `
    const early = T.procs("pwd", [], { stdout: { file: "log" } });
    const saved = T.$\`pwd\`.with({ cwd: "sub" }).to("saved");
    T.cd("sub");
    await early, await saved;
    const reading = T.inproc("cat", ["../pipe"]).count();
    await T.procs("seq", [100000], { stdout: { file: "../pipe" } });
    T.echo(await reading);
    await T.procs("echo", ["moved"], { stdout: { file: "/dev/stderr" } });`;
  const { stdout, stderr } = await script(dir, code);
  assertEquals([stdout, stderr], ["100000\n", "moved\n"]);
  assertEquals([read(`${dir}/log`), read(`${dir}/saved`)], [`${dir}\n`, `${dir}/sub\n`]);
});

test("a file that cannot be written is an error, and nothing starts", async (cwd) => {
  const touch = $`touch ran`.with({ cwd });
  await fails(touch.with({ stdout: { file: `${cwd}/no/log` } }), Deno.errors.NotFound, "no/log");
  await fails(touch.with({ stdout: { file: `${cwd}/log` }, stderr: { file: cwd } }).text(), "write to");
  await fails(touch.to(`${cwd}/no/log`), "no/log");
  await fails(touch.with({ signal: AbortSignal.abort(), stdout: { file: `${cwd}/other` } }), "never started");
  await fails($`no-such-program`.with({ stdout: { file: `${cwd}/log` } }).lines().count(), "not found");
  assertEquals(names(cwd), ["log"]);
});

test("a full disk fails the command whose output passes through the script", async (dir) => {
  const code = `await T.inproc("yes", [], { stdout: { file: "small/log" } }).count().catch((e) => T.echo(e.message));`;
  assert(/small\/log.*no space/.test(await printed(dir, code, { around: ON_SMALL_DISK })));
}, { ignore: !canMount });

test("wrong values for the new options say what to write", () => {
  const refusals = [
    [{ stdout: "piped" }, ".text()"],
    [{ stdout: "out.txt" }, "{ file: path }"],
    [{ stdout: "stdout" }, '"tee"'],
    [{ stderr: { file: "a", apend: true } }, "apend"],
    [{ stderr: { file: "a", append: "yes" } }, "true or false"],
    [{ stdout: { file: 1 } }, "a path"],
    [{ prefix: "a\nb" }, "a line"],
    [{ extraPath: ["a:b"] }, '":"'],
    [{ lingerMs: -1 }, "0 or more"],
    [{ harmless: "yes" }, "true or false"],
    [{ stdin: 1 }, "INHERIT"],
    [{ reject: false }, ".code()"],
  ];
  for (const [options, advice] of refusals) {
    assertThrows(() => $`true`.with(options), TypeError, advice);
    assertThrows(() => T.Bytes.inproc("true", [], options), TypeError, advice);
  }
  assertThrows(() => T.inproc("true", [], {}, {}), TypeError, "at most 3");
  assertThrows(() => $`true`.lines("combined"), TypeError, "stderr");
  assertThrows(() => $`true`.pipe("file"), TypeError, ".to(");
});

test("options are copied at the door", async () => {
  const options = { env: { A: "1" }, okCodes: [] };
  const command = $`sh -c 'echo $A'`.with(options);
  options.env.A = "\0";
  assertEquals(await command.text(), "1");
});

test("prefix marks each line on its own stream, and finishes the last", async (dir) => {
  const code = `
    await T.shells("printf 'a\\\\n\\\\nb'; printf e >&2", { prefix: "x" });
    await T.shells("printf j >&2", { prefix: "y", stderr: "stdout" });
    T.echo(await T.$\`printf got\`.with({ prefix: "z", stdout: "tee" }).text());
    T.echo(await T.$\`printf raw\`.with({ stdout: "tee" }).text());
    await T.shells("echo plain", { prefix: "f", stdout: { file: "log" } });
    await T.shells("printf cut; sleep 100", { prefix: "t", timeoutMs: 500 }).catch(() => {});`;
  const { stdout, stderr } = await script(dir, code);
  assertEquals([stdout, stderr], ["[x] a\n[x] \n[x] b\n[y] j\n[z] got\ngot\nrawraw\n[t] cut\n", "[x] e\n"]);
  assertEquals(read(`${dir}/log`), "plain\n");
});

test("lines of parallel commands never mix, even for a slow reader", async (dir) => {
  const code = `
    const lines = 'yes $(head -c 5000 /dev/zero | tr "\\\\0" $1) | head -300';
    await Promise.all([..."abc"].map((prefix) => T.shells(lines, { args: [prefix], prefix })));`;
  const lines = (await printed(dir, code, { around: '"$@" | (sleep 0.5; cat)' })).trimEnd().split("\n");
  assertEquals(lines.length, 900);
  assert(lines.every((line) => line === `[${line[1]}] ${line[1].repeat(5000)}`));
});

test("prefix and tee keep memory flat, even without line breaks", async (dir) => {
  const code = `
    await T.shells("head -c 200000000 /dev/zero", { prefix: "x" });
    await T.shells("yes 0123456789012345678901234567890123456789 | head -c 100000000", { prefix: "x" });
    await T.Bytes.inshell("head -c 200000000 /dev/zero", { stdout: "tee" }).forEach(() => {});
    console.log = console.error;
    ${PRINT_PEAK}`;
  const { stdout, stderr } = await script(dir, code, { around: '"$@" | wc -c' });
  assert(Number(stdout) > 5e8 && Number(stderr) < 200, `${stdout} bytes in ${stderr} MB`);
});

test("a line that is too long for a prefix is broken between characters", async (dir) => {
  const text = "€".repeat(900_000);
  plant(dir, { text });
  const lines = (await printed(dir, `await T.procs("cat", ["text"], { prefix: "x" });`)).split("\n");
  assert(lines.length > 2);
  assert(lines.map((line) => line.slice(4)).join("") === text);
});

test("a prefixed command ends quietly when the script's reader leaves", async (dir) => {
  const around = '("$@"; echo $? >&2) | head -1';
  const { stdout, stderr } = await script(dir, `await T.procs("yes", [], { prefix: "x" });`, { around });
  assertEquals([stdout, stderr], ["[x] y\n", "141\n"]);
});

test(".to writes the exact bytes, and only if the command succeeds", async (dir) => {
  const path = `${dir}/file`;
  await holds([fc.uint8Array(), fc.uint8Array()], async (first, second) => {
    await $`cat`.with({ stdin: first }).to(path);
    await $`cat`.pipe($`cat`).with({ stdin: second }).to(path, { append: true });
    assertEquals(Deno.readFileSync(path), Uint8Array.of(...first, ...second));
  }, 10);
  plant(dir, { file: "b\na\n" });
  Deno.chmodSync(path, 0o640);
  await $`sort ${path}`.to(path);
  for (const append of [false, true]) {
    await fails($`sh -c 'echo half; exit 2'`.to(path, { append }), T.ProcFailed);
    await fails($`false`.pipe($`echo half`).to(`${dir}/new`, { append }), T.ProcFailed);
    await fails($`no-such-program`.to(path, { append }), "not found");
  }
  assertEquals([survey(dir), modeOf(path)], [{ file: "a\nb\n" }, 0o640]);
  await $`sh -c 'test -f /dev/stdout'`.to(path);
  await $`echo a`.to("/dev/null");
  await $`echo a`.with({ stdout: { file: `${dir}/copy` } }).to(new URL(`file://${path}`));
  assertEquals(survey(dir), { file: "a\n", copy: "a\n" });
  await fails($`true`.to(path, { atomic: false }), TypeError, "atomic");
});

test("await, .ok, .code and .to inherit stdin whatever the options say, and so does a pipeline", async (dir) => {
  const code = `
    const line = T.$\`sh -c 'read a; echo $a >>got'\`;
    await line.with({ stdout: "null" });
    await line.with({ prefix: "x" }).ok();
    await line.with({ stdout: { file: "log" } }).code();
    await line.to("log");
    await T.proc("sh", ["-c", "read a; echo $a >>got"], { stdout: "tee", stderr: "stdout" });
    await (await T.$\`cat\`.start()).exited;
    await T.$\`cat\`.pipe(T.$\`cat\`).text();
    await T.$\`sort\`.pipe(T.$\`uniq\`);`;
  assertEquals(await printed(dir, code, { stdin: "1\n2\n3\n4\n5\nb\na\nb\n" }), "a\nb\n");
  assertEquals(read(`${dir}/got`), "1\n2\n3\n4\n5\n");
});

test(".code and .ok give the outcome, but a failure before the last stage throws", async () => {
  assertEquals([await $`sh -c 'exit 3'`.code(), await $`sh -c 'kill -9 $$'`.code()], [3, 137]);
  assertEquals([await $`true`.ok(), await $`false`.ok(), await $`false`.with({ okCodes: [1] }).ok()], [
    true,
    false,
    true,
  ]);
  assertEquals(await T.select(["/", "/none"]).filter((path) => $`test -d ${path}`.ok()).toArray(), ["/"]);
  assertEquals(await $`true`.pipe($`false`).code(), 1);
  await fails($`false`.pipe($`cat`).ok(), T.ProcFailed);
  await fails($`sleep 100`.with({ timeoutMs: 20 }).code(), "timed out");
  await fails($`no-such-program`.ok(), "not found");
  const { stdout } = await T.Bytes.systemStrict({ command: "sh", args: ["-c", BOTH], stderr: "null" });
  assertEquals(decode(stdout), "out\n");
});

test("an unfinished line with a prefix is shown when the script ends abruptly", async (dir) => {
  for (const ending of ["T.exit(3)", 'T.die("no")']) {
    const code =
      `await T.$\`sh -c 'printf working; exec sleep 1000'\`.with({ prefix: "a" }).start({ ready: "working" });
      ${ending};`;
    assertEquals((await script(dir, code)).stdout, "[a] working\n");
  }
});
