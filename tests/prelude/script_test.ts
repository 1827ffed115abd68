import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertStringIncludes,
  assertThrows,
  fails,
  idsIn,
  isAlive,
  plant,
  printed,
  script,
  test,
} from "../support.ts";

test("the script sees its arguments, environment and directory", async (dir) => {
  plant(dir, { "sub/": "" });
  const code = `
    T.export("A", "1"); T.exportEnv("B", "2"); T.unset("B");
    const seen = [T.args(), T.arguments(), T.need("B"), T.env().A, await T.$\`printenv A\`.text(), T.home(), T.hostname()];
    { using _ = T.pushd("sub"); seen.push(T.pwd()); T.cd("/"); }
    console.log(JSON.stringify([...seen, T.pwd()]));`;
  const seen = JSON.parse(
    await printed(dir, code, {
      args: ["a b"],
      env: { HOME: "/h", DENO_DIR: Deno.env.get("DENO_DIR") ?? `${Deno.env.get("HOME")}/.cache/deno` },
    }),
  );
  assertEquals(seen, [["a b"], ["a b"], null, "1", "1", "/h", Deno.hostname(), `${dir}/sub`, dir]);
  assertThrows(() => T.cd(`${dir}/none`), Deno.errors.NotFound, `${dir}/none`);
});

test("die prints just its message after the clean-ups, and can be caught", async (dir) => {
  const { code, stdout, stderr } = await script(dir, `try { T.die("no %s"); } finally { T.echo("tidied"); }`, {
    flags: [],
  });
  assertEquals([code, stdout, stderr], [1, "tidied\n", "no %s\n"]);
  assertEquals(await printed(dir, `try { T.die("caught"); } catch (error) { T.echo(error.message); }`), "caught\n");
  assertStringIncludes(
    (await script(dir, `try { T.die("a"); } catch {} throw new Error("other");`)).stderr,
    "Error: other",
  );
  assertThrows(() => T.exit(256), TypeError, "0 to 255");
});

test("and and or stop at the first code that decides", async () => {
  const never = () => assert(false);
  assertEquals([await T.and(() => 0, () => T.shell("exit 2"), never), await T.and()], [2, 0]);
  assertEquals([await T.or(() => 1, () => T.proc("true"), never), await T.or(() => 1, () => 3)], [0, 3]);
  await fails(T.and(() => T.procs("true")), TypeError, "use proc");
});

test("sleep and time count seconds", async () => {
  const before = T.date();
  const { value, seconds } = await T.time(() => T.sleep(0.05).then(() => "slept"));
  assert(value === "slept" && seconds >= 0.04 && seconds < 40 && T.date() > before);
});

test("a forked task that would go on for ever is stopped at the end of its scope", async (cwd) => {
  const tasks = [
    () => T.sh(T.yes()),
    () => T.inproc("yes").count(),
    () => T.$`sleep 1000`,
    () => T.yes().pipeTo(new WritableStream()),
    () => T.inshell("sleep 1000").getReader().read(),
    async () => {
      for await (const _ of T.endless()) await T.sleep(0.001);
    },
    async () => {
      for (;;) await T.procs("true").then(() => T.select([1]).count());
    },
    async () => {
      await using inner = T.fork(() => T.sleep(1000));
      await T.wait(inner);
    },
    (signal) => T.sleep(1000, { signal }),
    (signal) => T.procs("sleep", [1000], { signal }),
    (_signal) => T.sleep(1000),
  ];
  for (const task of tasks) {
    await using _ = T.fork(task);
    await T.sleep(0.03);
  }
  let pid;
  {
    await using _ = T.fork(() =>
      T.shells("echo $$ >ids; exec sleep 1000", { cwd }).finally(() => T.$`touch tidied`.with({ cwd }))
    );
    [pid] = await idsIn(`${cwd}/ids`);
  }
  assertEquals([isAlive(pid), await T.testfile(`${cwd}/tidied`)], [false, true]);
});

test("a forked task's failure is never swallowed", async (dir) => {
  const scoped = async (task) => {
    await using _ = T.fork(task);
    await T.sleep(0.02);
  };
  await fails(scoped(() => Promise.reject(new Error("early"))), "early");
  await fails(
    scoped((signal) => T.sleep(9, { signal }).catch(() => Promise.reject(new Error("while stopping")))),
    "while stopping",
  );
  await using failing = T.fork(() => T.procs("false"));
  await fails(T.wait(failing), T.ProcFailed);
  await using working = T.fork(() => 42);
  assertEquals(await T.wait(working), 42);
  const { code, stderr } = await script(dir, `T.fork(() => Promise.reject(new Error("forgotten")));`);
  assert(code === 1 && stderr.includes("forgotten"), stderr);
});
