import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  delay,
  fails,
  finish,
  idsIn,
  isAlive,
  names,
  preload,
  printed,
  read,
  script,
  scriptArguments,
  start,
  stateOf,
  test,
  until,
} from "../support.ts";

/** Records its own id and those of a pipeline that it waits for. A test that waited for these would hang. */
const FAMILY = `sh -c 'echo $$ >a; exec sleep 1000' | sh -c 'echo $$ >b; exec cat' &
  until [ -s a ] && [ -s b ]; do sleep 0.01; done; echo $$ $(cat a b) >ids; rm a b; echo up; wait`;

test("taking the first line ends and reaps the child, and is no error", async () => {
  assertEquals(await T.inproc("yes").first(), "y");
  for (
    const lines of [
      T.inshell("echo $$; exec sleep 1000"),
      T.inshellWithErr("echo $$ >&2; exec sleep 1000").map(({ value }) => value),
    ]
  ) {
    assertEquals(stateOf(Number(await lines.first())), undefined);
  }
});

test("a child gets SIGTERM first, and SIGKILL if it stays", async (cwd) => {
  await T.inshell("trap 'echo bye; echo tidied >note; exit' TERM; echo up; while :; do sleep 0.05; done", {
    cwd,
    quiet: true,
  }).first();
  assertEquals(read(`${cwd}/note`), "tidied\n");
  await T.inshell(`trap '' TERM; ${FAMILY}`, { cwd, killAfterMs: 50 }).first();
  assertEquals((await idsIn(`${cwd}/ids`)).filter(isAlive), []);
});

test("an early stop, a timeout and an abort all end the descendants", async (cwd) => {
  const stops = [
    () => T.inshell(FAMILY, { cwd }).first(),
    async () =>
      assert((await fails(T.shellStrict(FAMILY, { cwd, timeoutMs: 1000 }), "timed out after 1000 ms")).timedOut),
    async () => {
      const abort = new AbortController();
      const error = await fails(
        T.inshell(FAMILY, { cwd, signal: abort.signal }).forEach(() => abort.abort("enough")),
        "aborted",
      );
      assertEquals([error.cause, error.timedOut], ["enough", false]);
    },
  ];
  for (const stop of stops) {
    await stop();
    assertEquals((await idsIn(`${cwd}/ids`)).filter(isAlive), []);
    await T.rm(`${cwd}/ids`);
  }
});

test("under a narrow --allow-run the child alone is ended, and nothing waits for its pipes", async (dir) => {
  const holder = "exec 3<&0; sleep 1000 <&3 2>&- & echo $$ $! >ids; echo up; wait";
  const uses = [
    `await T.inshell(${JSON.stringify(holder)}, { stdin: T.yes() }).first();`,
    `await T.shellStrict(${
      JSON.stringify(holder)
    }, { timeoutMs: 500 }).catch((error) => console.assert(error.timedOut));`,
  ];
  for (const code of uses) {
    const { code: status, stderr } = await script(dir, code, { flags: ["--allow-run=sh"] });
    const [child, descendant] = await idsIn(`${dir}/ids`);
    const survived = isAlive(descendant);
    Deno.kill(descendant, "SIGKILL");
    assertEquals([status, stderr, isAlive(child), survived], [0, "", false, true]);
  }
});

test("a timeout or abort always throws, but a slow reader causes no timeout", async (cwd) => {
  await fails(T.shell("trap 'exit 0' TERM; sleep 1000 & wait", { timeoutMs: 200 }), "timed out");
  await fails(T.shell("touch ran", { cwd, signal: AbortSignal.abort() }), T.ShellFailed, "aborted");
  assertEquals(names(cwd), []);
  const seen = [];
  await fails(
    T.inshell("echo a; printf half; sleep 1000", { timeoutMs: 500 }).forEach((line) => seen.push(line)),
    "timed out",
  );
  assertEquals(seen, ["a"]);
  assertEquals(await T.inproc("seq", [2], { timeoutMs: 500 }).map(() => delay(400)).count(), 2);
  const abort = new AbortController();
  await fails(
    T.inproc("seq", [100], { signal: abort.signal }).forEach(() => delay(50).then(() => abort.abort())),
    "aborted",
  );
});

test("live children are ended however the script ends, with the conventional status", async (dir) => {
  const endings = [
    ["T.exit(7);", { code: 7 }],
    ['throw new Error("uncaught");', { code: 1 }],
    ['setTimeout(() => { throw new Error("in a timer"); });', { code: 1 }],
    ['T.die("bye");', { code: 1 }],
    ['Deno.kill(Deno.pid, "SIGINT");', { signal: "SIGINT" }],
    ['Deno.kill(Deno.pid, "SIGTERM");', { signal: "SIGTERM" }],
  ];
  for (const [ending, expected] of endings) {
    const code = `
      T.shellStrict(${JSON.stringify(FAMILY)}).then(() => T.echo("went on"));
      while (!await T.testfile("ids") || await T.testfile("b")) await T.sleep(0.01);
      ${ending}`;
    const result = await script(dir, code);
    assertEquals(result, { ...result, ...expected, stdout: "" }, ending);
    assertEquals((await idsIn(`${dir}/ids`)).filter(isAlive), [], ending);
    await T.rm(`${dir}/ids`);
  }
});

test("a Shell that is forgotten halfway neither hangs the script nor outlives it", async (dir) => {
  const code = `T.echo((await T.inshell("echo $$; exec yes").getReader().read()).value);`;
  const pid = Number(await printed(dir, code, { flags: ["--allow-run=sh"] }));
  await until(() => !isAlive(pid));
});

test("a Shell in full flow is not let go after each chunk, and can still be forgotten", async (dir) => {
  const code = `const { prototype } = Deno.ChildProcess, { unref } = prototype;
    let calls = 0;
    prototype.unref = function () { calls++; unref.call(this); };
    const chunks = T.Bytes.inproc("yes").values();
    for (let i = 0; i < 3000; i++) await chunks.next();
    T.echo(calls > 0 && calls < 500);`;
  assertEquals(await printed(dir, code), "true\n");
});

test("signal listeners exist only while something needs cleaning up", async (dir) => {
  const spy = `globalThis.held = 0;
    for (const [name, change] of [["addSignalListener", 1], ["removeSignalListener", -1]]) {
      const real = Deno[name]; Deno[name] = (...args) => (held += change, real(...args));
    }`;
  const code = `
    const counts = [held];
    await T.inshell("echo; sleep 0.2").forEach(() => counts.push(held));
    { await using _ = await T.mktempdir("."); counts.push(held); T.cleanupOnSignal(false); counts.push(held); T.cleanupOnSignal(true); }
    await T.proc("no-such-program").catch(() => {});
    T.echo([...counts, held].join());
    for (const options of [{}, { cwd: "." }]) {
      for (const name of ["true", "false", "no-such-program"]) await T.procs(name, [], options).catch(() => {}).then(() => T.echo(held));
    }`;
  const stdout = await printed(dir, code, { flags: ["-A", ...preload(spy)] });
  assertEquals(stdout, "0,2,2,0,0\n" + "0\n".repeat(6));
});

test("cleanupOnSignal(false) leaves signals to the application", async (dir) => {
  const code = `
    T.cleanupOnSignal(false);
    Deno.addSignalListener("SIGTERM", () => T.touch("go"));
    await T.shells("echo $$ >ids; until [ -e go ]; do sleep 0.01; done; echo finished");`;
  const child = start(Deno.execPath(), scriptArguments(dir, code), { cwd: dir });
  await idsIn(`${dir}/ids`);
  child.kill("SIGTERM");
  const { code: status, stdout } = await finish(child);
  assertEquals([status, stdout], [0, "finished\n"]);
});

test("400 commands under ulimit -n 128 leak no descriptor and leave no zombie", async (dir) => {
  const code = `
    const kinds = [() => T.procs("true"), () => T.procStrictWithErr("cat", [], { stdin: "x" }), () => T.$\`echo\`.lines().count(), () => T.proc("missing").catch(() => {})];
    const run = (count) => T.endless().pipe(T.limit(count), T.nl()).parallelMap(([i]) => i % 50 ? kinds[i % 4]() : T.inproc("yes").first(), { concurrency: 16 }).count();
    const open = () => [...Deno.readDirSync("/proc/self/fd")].length;
    await run(50);
    const before = open();
    console.log(await run(400), open() - before, JSON.stringify(Deno.readTextFileSync(\`/proc/self/task/\${Deno.pid}/children\`)));`;
  assertEquals(await printed(dir, code, { around: 'ulimit -n 128; exec "$@"' }), '400 0 ""\n');
});
