import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  delay,
  finish,
  idsIn,
  isAlive,
  isBefore,
  names,
  plant,
  preload,
  read,
  script,
  scriptArguments,
  start,
  test,
  until,
} from "../support.ts";
import { KEYS, onTerminal } from "../terminal.ts";

const LOOP = "echo up; while :; do sleep 0.02; done";
const run = (line, options = {}) => `T.shells(${JSON.stringify(line)}, ${JSON.stringify(options)})`;
const TEMP = `await using temp = await T.mktempdir(".");`;
const BUSY = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);";

test("a child that has the terminal may handle Ctrl-C, and the script goes on", async (dir) => {
  const repl = "trap 'echo caught' INT; echo up; until read line; do :; done; sleep 1; echo got $line";
  await using terminal = await onTerminal(dir, `await ${run(repl, { killAfterMs: 100 })}; T.echo("went on");`);
  await terminal.waitFor("up");
  for (let i = 0; i < 3; i++) {
    await terminal.type(KEYS.ctrlC);
    await terminal.waitFor("caught");
    await delay(100);
  }
  await terminal.type(`quit${KEYS.enter}`);
  await terminal.waitFor(/got quit\s+went on/);
  assertEquals((await terminal.ended()).code, 0);
});

test("the script dies of Ctrl-C if that child does, however late, or if the child ends soon", async (dir) => {
  const children = [
    run("echo up; exec sleep 1000"),
    run(`trap 'sleep 0.3; trap - INT; echo rolled back; kill -INT $$' INT; ${LOOP}`, { killAfterMs: 50 }),
    run(`trap 'sleep 0.1; echo rolled back; exit 0' INT; ${LOOP}`, { killAfterMs: 60_000 }),
    `Promise.all([${run("exec sleep 1000")}, ${
      run(`trap 'sleep 0.3; echo rolled back; exit 0' INT; ${LOOP}`, { killAfterMs: 50 })
    }])`,
  ];
  for (const child of children) {
    await using terminal = await onTerminal(dir, `${TEMP} await ${child}.catch(() => {}); T.echo("went on");`);
    await terminal.waitFor("up");
    await terminal.type(KEYS.ctrlC);
    const { signal, output } = await terminal.ended();
    const expected = child.includes("trap") ? "up\r\n^Crolled back\r\n" : "up\r\n^C";
    assertEquals([signal, output, names(dir)], ["SIGINT", expected, []], child);
  }
});

test("Ctrl-C ends the script even if the end of a child is reported before the signal", async (dir) => {
  const first = `T.shells("kill -INT $$").catch(() => {})`;
  const second = run(`trap 'sleep 0.3; echo rolled back; exit 0' INT; touch up; ${LOOP}`, { killAfterMs: 50 });
  const code = `
    const { status } = Object.getOwnPropertyDescriptors(Deno.ChildProcess.prototype);
    ${second};
    while (!await T.testfile("up")) await T.sleep(0.01);
    Object.defineProperty(Deno.ChildProcess.prototype, "status", {
      get() {
        return status.get.call(this).finally(() => Deno.kill(0, "SIGINT"));
      },
    });
    await ${first};
    T.echo("went on");`;
  await using terminal = await onTerminal(dir, code);
  const { signal, output } = await terminal.ended();
  assertEquals([signal, output], ["SIGINT", "up\r\nrolled back\r\n"]);
});

test("SIGTERM stops a script whose child has the terminal and ignores SIGINT", async (dir) => {
  await using terminal = await onTerminal(dir, `await ${run("trap '' INT; echo $$ >ids; exec sleep 1000")};`);
  const [child] = await idsIn(`${dir}/ids`);
  Deno.kill(terminal.pid, "SIGINT");
  await delay(200);
  assert(isAlive(terminal.pid) && isAlive(child));
  Deno.kill(terminal.pid, "SIGTERM");
  assertEquals([(await terminal.ended()).signal, isAlive(child)], ["SIGTERM", false]);
});

test("after Ctrl-C, any other child has killAfterMs to end by itself before SIGTERM", async (dir) => {
  const traps = "trap 'echo cut off >>note; exit' TERM; trap 'sleep 0.3; seq 50000; echo rolled back >>note; $1' INT";
  const cases = [["exit", 60_000, "rolled back\n"], [":", 3000, "rolled back\ncut off\n"]];
  for (const [then, killAfterMs, note] of cases) {
    const options = JSON.stringify({ args: [then], killAfterMs, quiet: true });
    const code = `await T.shellStrict(${JSON.stringify(`${traps}; echo $$ >ids; ${LOOP}`)}, ${options}); T.echo("on");`;
    await using terminal = await onTerminal(dir, code);
    await idsIn(`${dir}/ids`);
    await terminal.type(KEYS.ctrlC);
    const { signal, output } = await terminal.ended();
    assertEquals([signal, output, read(`${dir}/note`)], ["SIGINT", "^C", note]);
    for (const name of names(dir)) Deno.removeSync(`${dir}/${name}`);
  }
});

test("a second SIGINT does not wait for the grace period", async (dir) => {
  const line = JSON.stringify(`trap '' INT TERM; echo $$ >ids; exec sleep 1000`);
  await using terminal = await onTerminal(dir, `await T.shellStrict(${line}, { killAfterMs: 600_000 });`);
  const [child] = await idsIn(`${dir}/ids`);
  await until(() => !isAlive(terminal.pid) || Deno.kill(terminal.pid, "SIGINT"));
  assertEquals((await terminal.ended()).signal, "SIGINT");
  await until(() => !isAlive(child));
});

test("a signal that comes during synchronous work in a using scope ends the script", async (dir) => {
  const work = `Deno.kill(Deno.pid, "SIGTERM"); ${BUSY}`;
  const scripts = [
    `{ using _ = await T.mktempdir("."); ${work} } await T.sleep(5); T.echo("went on");`,
    `{ using _ = await T.mktempdir("."); ${work} }`,
    `for (let i = 0; i < 1000; i++) { using _ = await T.mktemp("."); if (i === 0) { ${work} } } T.echo("went on");`,
    `{ await using _ = await T.mktempdir("."); ${work} } T.echo("went on");`,
    `{ await using _ = await T.mktempdir("."); await T.glob("*").count(); ${work} } T.echo("went on");`,
    `const temp = await T.mktempfile("."); ${work} Deno.removeSync(temp.keep()); await T.sleep(5); T.echo("went on");`,
  ];
  for (const code of scripts) {
    const { signal, stdout } = await script(dir, code);
    assertEquals([signal, stdout, names(dir)], ["SIGTERM", "", []], code);
  }
  const unknownDeno = preload(`Object.defineProperty(Deno, "version", { value: { deno: "3.0.0" } });`);
  assertEquals((await script(dir, scripts[0], { flags: ["-A", ...unknownDeno] })).signal, "SIGTERM");
});

test("a signal that is reported together with the end of the last child ends the script", async (dir) => {
  for (const start of [`T.procs("true")`, "T.$`true`.code()", "T.$`true`.text()"]) {
    const code = `const ended = ${start}; Deno.kill(Deno.pid, "SIGTERM"); ${BUSY} await ended; console.log("went on");`;
    const { signal, stdout } = await script(dir, code);
    assertEquals([signal, stdout], ["SIGTERM", ""], code);
  }
});

test("a signal that comes in the very moment of a child's start ends that child too", async (dir) => {
  const signalAtSpawn = preload(`const { spawn } = Deno.Command.prototype;
    Deno.Command.prototype.spawn = function () {
      const child = spawn.call(this);
      console.log(child.pid);
      Deno.kill(Deno.pid, "SIGTERM");
      ${BUSY}
      return child;
    };`);
  const sleep = "exec sleep 5 >/dev/null 2>&1";
  for (const start of [run(sleep), run(sleep, { cwd: "." }), `T.shellStrict("${sleep}")`]) {
    const { signal, stdout } = await script(dir, `await ${start};`, { flags: ["-A", ...signalAtSpawn] });
    assertMatch(stdout, /^\d+\n$/);
    assertEquals([signal, isAlive(Number(stdout))], ["SIGTERM", false], start);
  }
});

test("synchronous work after a using scope can be interrupted", async (dir) => {
  const code =
    `{ using _ = await T.mktempdir("."); } Deno.kill(Deno.pid, "SIGTERM"); for (let i = 0; i < 50; i++) ${BUSY}
    console.log("went on");`;
  const { signal, stdout } = await script(dir, code);
  assertEquals([signal, stdout], ["SIGTERM", ""]);
});

test("a plain using leaks nothing once pending signals have been delivered", async (dir) => {
  {
    using temp = await T.mktempdir(dir);
    assertEquals(names(temp.path), []);
  }
  // From Deno 2.8 the delivery waits for another thread, which may outlast the few turns that the leak check allows.
  // Deliveries end in order, so awaiting a later one waits for that too.
  if (!isBefore("2.8")) await (await T.mktempdir(dir))[Symbol.asyncDispose]();
});

test("closing the terminal removes temporaries and drafts, ends children, and ends the script", async (dir) => {
  const work = `${TEMP}
    await T.output("draft", T.inshell("trap '' HUP; echo $$ >../ids; echo line; exec sleep 1000"));`;
  const narrow = ["--allow-run=sh", "--allow-read=.", "--allow-write=."];
  for (const [listener, flags] of [[""], ["", narrow], [`Deno.addSignalListener("SIGHUP", () => {});`]]) {
    plant(dir, { "work/": "" });
    // The shell stands for the user's: it passes the hang-up on, and here stays to note the status.
    const shell = `exec 3<&0; "$@" <&3 & trap 'kill -HUP $!' HUP; wait $!; wait $!; echo $? >../status`;
    plant(dir, { "shell.sh": shell });
    const command = [Deno.execPath(), ...scriptArguments(dir, listener + work, flags)].map((word) => `'${word}'`).join(
      " ",
    );
    const terminal = start("script", ["-qec", `exec sh ../shell.sh ${command}`, "/dev/null"], {
      cwd: `${dir}/work`,
      env: { SHELL: "/bin/sh" },
    });
    const [child] = await idsIn(`${dir}/ids`);
    await until(() => names(`${dir}/work`).length === 2);
    terminal.kill("SIGKILL");
    await finish(terminal);
    assertEquals([await idsIn(`${dir}/status`), names(`${dir}/work`), isAlive(child)], [[129], [], false], listener);
    for (const name of ["ids", "status"]) Deno.removeSync(`${dir}/${name}`);
  }
});

test("any other SIGHUP is left to the script's own listener", async (dir) => {
  const code = `
    let count = 0;
    Deno.addSignalListener("SIGHUP", () => T.echo("reload " + ++count));
    ${TEMP}
    T.echo("up");
    await T.readline();
    T.echo("heard " + count + ", kept " + await T.testdir(temp.path));`;
  const withoutTable = preload("Object.defineProperty(Deno[Deno.internal], 'core', { value: {} });");
  for (const [flags, count] of [[["-A"], 1], [["--allow-read", "--allow-write"], 1], [["-A", ...withoutTable], 2]]) {
    await using terminal = await onTerminal(dir, code, { flags });
    await terminal.waitFor("up");
    Deno.kill(terminal.pid, "SIGHUP");
    await terminal.waitFor(`reload ${count}`);
    await terminal.type(KEYS.enter);
    await terminal.waitFor(`heard ${count}, kept true`);
    assertEquals((await terminal.ended()).code, 0);
  }
});

test("any other SIGHUP ends a script that has no listener, and cleans up nothing", async (dir) => {
  const code = `${TEMP} T.echo("up"); await T.sleep(1000);`;
  await using terminal = await onTerminal(dir, code);
  await terminal.waitFor("up");
  Deno.kill(terminal.pid, "SIGHUP");
  assertEquals([(await terminal.ended()).signal, names(dir).length], ["SIGHUP", 1]);
});

test("under a narrow --allow-run, a signal cleans up and gives its status, with no prompt", async (dir) => {
  const code = `${TEMP} await Promise.all([T.$\`sleep 1000\`.with({ killAfterMs: 50 }).text(), T.echo("up")]);`;
  const flags = ["--allow-run=sleep", "--allow-write=."];
  // Deno prompts only on a terminal, and only without --no-prompt.
  const around = `for word; do shift; [ "$word" = --no-prompt ] || set -- "$@" "$word"; done; exec "$@"`;
  for (const [signal, status] of [["SIGTERM", 143], ["SIGINT", 130], ["SIGHUP", 129]]) {
    await using terminal = await onTerminal(dir, code, { flags, around });
    await terminal.waitFor("up");
    const child = Number(read(`/proc/${terminal.pid}/task/${terminal.pid}/children`));
    Deno.kill(terminal.pid, signal);
    await until(() => !isAlive(terminal.pid));
    // The terminal is still there, so SIGHUP cleans up nothing.
    if (signal !== "SIGHUP") assertEquals([names(dir), isAlive(child)], [[], false]);
    const { code: actual, output } = await terminal.ended();
    assertEquals([actual, output], [status, "up\r\n"]);
  }
});

test("uncaught errors are noticed even if Deno does not read defaultPrevented after the last listener", async (dir) => {
  const flags = ["-A", ...preload("globalThis.EventTarget = class extends EventTarget { dispatchEvent() {} };")];
  for (const [ending, event] of [["Promise.reject(error)", "unhandledrejection"], ["reportError(error)", "error"]]) {
    const body =
      `const error = new Error("it " + "broke"); ${ending}; await T.sleep(0.1); T.echo(await T.testdir(temp.path));`;
    const fatal = await script(dir, TEMP + body, { flags });
    assertEquals([fatal.code, fatal.stdout, names(dir)], [1, "", []]);
    assertStringIncludes(fatal.stderr, "error: Uncaught Error: it broke\n    at ");
    const listener = `addEventListener("${event}", (event) => event.preventDefault());`;
    const handled = await script(dir, TEMP + listener + body, { flags });
    assertEquals([handled.code, handled.stdout, handled.stderr], [0, "true\n", ""]);
  }
  const { code, stderr } = await script(dir, `T.die("bye");`, { flags });
  assertEquals([code, stderr], [1, "bye\n"]);
});

test("a script's own listener hears one signal once, and what it starts next is left alone", async (dir) => {
  for (const signal of ["SIGINT", "SIGTERM"]) {
    const code = `
      let count = 0;
      Deno.addSignalListener("${signal}", () => count++);
      const first = await T.shell("kill -${signal.slice(3)} $PPID; exec sleep 5", { killAfterMs: 50 });
      const second = await T.proc("sleep", ["0.3"], { killAfterMs: 50 });
      console.log(count, first, second);`;
    assertEquals((await script(dir, code, { around: 'exec timeout -s KILL 20 "$@"' })).stdout, "1 143 0\n");
  }
});
