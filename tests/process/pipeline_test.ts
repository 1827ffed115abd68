import * as T from "@terrapin/shell";
import { assert, assertEquals, fails, finish, read, scriptArguments, sh, start, test } from "../support.ts";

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
