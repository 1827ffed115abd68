import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  fails,
  finish,
  isBefore,
  printed,
  read,
  script,
  scriptArguments,
  sh,
  start,
  test,
} from "../support.ts";

const { $ } = T;

test("an early stage's failure counts even if the stage after it had to be stopped", async () => {
  const slowReader = $`sh -c 'head -1; sleep 1000'`.pipe($`head -1`);
  const firsts = [$`sh -c 'seq 50000; exit 3'`, $`sh -c 'echo 1; sleep 0.1; exit 3'`];
  await Promise.all(firsts.map(async (first) => assertEquals((await fails(first.pipe(slowReader).text())).code, 3)));
  assertEquals(await $`yes`.pipe(slowReader).with({ lingerMs: 10 }).text(), "y");
});

test("a stage's failure counts even if a descendant holds its pipe", async (cwd) => {
  const first = $`sh -c 'echo a; sleep 1000 2>&- & echo $! >id; exit 3'`.with({ cwd });
  await fails(first.pipe($`head -1`).text(), "exit code 3").finally(() => Deno.kill(Number(read(`${cwd}/id`))));
});

test("with lingerMs, a stage runs to its own end", async (cwd) => {
  const expected = await sh(cwd, "seq 500000 | tee -p all | head -1; wc -c <all; rm all");
  const copying = $`seq 500000`.pipe($`tee -p all`).with({ cwd });
  const uses = [
    () => copying.pipe($`head -1`).with({ lingerMs: Infinity }).text(),
    () => copying.pipe($`head -1`).with({ lingerMs: 60_000 }).text(),
    () => copying.with({ lingerMs: Infinity }).lines().first(),
    () => copying.with({ lingerMs: Infinity }).pipe($`cat`).lines().first(),
  ];
  for (const use of uses) assertEquals(`${await use()}\n${await sh(cwd, "wc -c <all; rm all")}`, expected);
});

test("a stage that dies of the closed pipe has not failed, but any other failure counts", async () => {
  const forEver = (first) => first.pipe($`head -1`).with({ lingerMs: Infinity });
  assertEquals(await forEver($`yes`.pipe($`cat`)).text(), "y");
  assertEquals(await forEver($`sh -c 'yes; exit $?'`).text(), "y");
  await fails(forEver($`sh -c 'echo a; sleep 0.7; exit 3'`).text(), "exit code 3");
  await fails(forEver($`sh -c 'echo a; sleep 1000'`).with({ timeoutMs: 300 }).text(), "timed out");
  assertEquals(await $`sh -c 'echo a; sleep 1000'`.pipe($`head -1`).with({ lingerMs: 0 }).text(), "a");
  await using _task = T.fork(() => forEver($`sh -c 'echo a; sleep 1000'`).text());
  await T.sleep(0.2);
});

test("a busy reader of a child that has just ended meets no error", async () => {
  await T.endless().take(150).parallelMap(async () => {
    let count = 0;
    for await (const _ of T.inshell("echo a; echo b")) {
      for (const end = performance.now() + 2; performance.now() < end;);
      count++;
    }
    assertEquals(count, 2);
  }, { concurrency: 8 }).count();
});

test("Ctrl-C while output is awaited ends the script by SIGINT every time", async (dir) => {
  const code = `
    const all = Array.from({ length: 12 }, (_, i) => i % 2 ? T.$\`sleep 100\`.text() : T.$\`sleep 100\`.lines().count());
    await Promise.all([...all, T.procs("bash", ["-c", "kill -INT 0"])]);`;
  const args = [Deno.execPath(), ...scriptArguments(dir, code)];
  for (let round = 0; round < 4; round++) {
    const { signal, stderr } = await finish(start("setsid", args));
    assert(signal === "SIGINT" && stderr === "", `${signal} ${stderr}`);
  }
});

test("a stage's failure counts however little of its output the reader took", async () => {
  const failing = T.$`sh -c 'sleep 0.05; seq 100000; exit 4'`;
  for (const options of [{}, { quiet: true }]) await fails(failing.pipe(T.$`true`).with(options), "exit code 4");
});

test("the last words of a failed stage get through the next, which sees no end of its input", async (dir) => {
  const code = `
    const reader = T.$\`sh -c 'read line; sleep 0.02; echo $line; cat; echo end'\`;
    await T.$\`sh -c 'echo broken; exit 3'\`.pipe(reader).catch(({ code }) => console.log(code));
    function* lines() { yield "first"; throw new Error("thrown"); }
    await T.select(lines()).pipe(reader).forEach(T.echo).catch(({ message }) => console.log(message));`;
  for (const flags of [["--allow-all"], ["--allow-run"]]) {
    assertEquals(await printed(dir, code, { flags }), "broken\n3\nfirst\nthrown\n");
  }
});

test("among stages that share pipes, none starts after a missing first one", async (dir) => {
  const code = `
    const { spawn } = Deno.Command.prototype;
    Deno.Command.prototype.spawn = function () { const child = spawn.call(this); console.log("started"); return child; };
    await T.$\`no-such-program\`.pipe(T.$\`cat\`).pipe(T.$\`tee kept\`).catch(({ name }) => console.log(name));`;
  assertEquals(await printed(dir, code), "NotFound\n");
}, { ignore: isBefore("2.7.14") });

test("a stdin that can be read only once is refused the second time", async (dir) => {
  for (
    const stdin of [
      new Blob(["a\n"]).stream(),
      ["a"].values(),
      (async function* () {
        yield "a";
      })(),
    ]
  ) {
    const copy = $`cat`.with({ stdin });
    await copy.to(`${dir}/out`);
    await fails(copy.to(`${dir}/out`), TypeError, "stdin of $", "only once");
    assertEquals(await copy.catch(({ name }) => name), "TypeError");
    assertEquals(read(`${dir}/out`), "a\n");
  }
  const stdin = ["a"].values();
  await fails($`no-such-program`.with({ stdin }).text(), Deno.errors.NotFound);
  assertEquals(await $`cat`.with({ stdin }).text(), "a");
  const again = $`cat`.with({ stdin: ["a"] });
  assertEquals([await again.text(), await again.text()], ["a", "a"]);
});

test('a stdin of "inherit" is sent as text, with a warning', async (dir) => {
  const { stdout, stderr } = await script(dir, 'await T.$`cat`.with({ stdin: "inherit" });');
  assertEquals([stdout, /^warning: .*INHERIT.*\n$/.test(stderr)], ["inherit", true]);
});
