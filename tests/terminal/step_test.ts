import * as T from "@terrapin/shell";
import { assert, assertEquals, assertMatch, fails, plant, script, stateOf, test, until } from "../support.ts";
import { KEYS } from "../terminal.ts";
import { onScreen, timeless } from "./screen.ts";

const RUN = { flags: ["--allow-run"] };
const spinning = (...labels) =>
  new RegExp(`^${labels.map((label) => label.replace("*", "[⠀-⣿]")).join("( \\d+s)?\n")}( \\d+s)?$`);

test("in a log a step prints plain lines, gives its result, and passes its error on", async (dir) => {
  const { stdout, stderr } = await script(
    dir,
    `const failure = new Error("no");
    console.log(await T.step("Outer", async () => 1 + await T.step("Inner", () => 41)));
    console.log(await T.step("Bad", () => { throw failure; }).catch((error) => error === failure));
    await using task = T.fork(() => T.step("Watch", () => T.sleep(100)));`,
    { flags: [], env: { NO_COLOR: "" } },
  );
  assertMatch(stdout, /42.*\n.*true/);
  assertEquals(timeless(stderr).split("\n"), [
    "Outer ...",
    "  Inner ...",
    "  Inner: done in 1s",
    "Outer: done in 1s",
    "Bad ...",
    "Bad: failed after 1s",
    "Watch ...",
    "Watch: stopped after 1s",
    "",
  ]);
});

test("a step keeps the scope, and runs a command that is returned", async (dir) => {
  plant(dir, { "sub/": "" });
  const code =
    `await T.within({ cwd: "sub", env: { WHO: "me" } }, () => T.step("A", () => T.$\`sh -c 'pwd; echo $WHO'\`));
    await T.step("B", () => T.$\`false\`);`;
  const { code: status, stdout, stderr } = await script(dir, code);
  assertEquals([status, stdout], [1, `${dir}/sub\nme\n`]);
  assertMatch(stderr, /A: done in .*\nB \.\.\.\nB: failed after /);
});

test("steps that are nested in parallel ones name their parents", async (dir) => {
  const code = `await Promise.all(["a", "b"].map((name) => T.step(name, () => T.step("test", () => T.sleep(0)))));`;
  const lines = timeless((await script(dir, code, { flags: [] })).stderr).split("\n");
  assertEquals(lines.filter((line) => line.includes("test")).sort(), [
    "  a > test ...",
    "  a > test: done in 1s",
    "  b > test ...",
    "  b > test: done in 1s",
  ]);
});

test("only steps that overlap count as parallel", async (dir) => {
  const code = `const nest = (name) => T.step(name, async () => { await T.sleep(0); await T.step("in", () => {}); });
    await Promise.all([..."abc"].map(nest));
    await nest("alone");`;
  const { stderr } = await script(dir, code, { flags: [] });
  assertEquals(stderr.match(/^ .* \.\.\.$/gm), ["  a > in ...", "  b > in ...", "  c > in ...", "  in ..."]);
});

test("in a log a step holds back no signal, and reports an exit", async (dir) => {
  const busy = await script(dir, `await T.step("A", () => { Deno.kill(Deno.pid, "SIGTERM"); for (;;); });`);
  assertEquals(busy.signal, "SIGTERM");
  const { code, stderr } = await script(dir, `await T.step("A", () => T.exit(3));`, { flags: [] });
  assertEquals([code, timeless(stderr)], [3, "A ...\nA: stopped after 1s\n"]);
});

test("a label shows no secret and cannot act on the terminal", async (dir) => {
  const code = `T.secret("hunter2"); const label = "a\\x1b[2J\\nhunter2";
    await T.step(label, () => T.sh(T.select([1]).pipe(T.progress({ label }))));`;
  assertEquals(timeless((await script(dir, code)).stderr), "a\\033[2J *** ...\na\\033[2J ***: done in 1s\n");
  await using terminal = await onScreen(dir, code);
  const { screen, output } = await terminal.ended();
  assertMatch(screen, /^▸ a\\033\[2J \*\*\*\na\\033\[2J \*\*\* {2}1 .*\n✓ a\\033\[2J \*\*\* \(1s\)$/);
  assert(!output.includes("hunter2") && !output.includes("\x1b[2J"));
});

test("step and progress check their arguments", async () => {
  await fails(T.step(() => {}), TypeError, "step(label, () => work) needs a label first");
  await fails(T.step("A", Promise.resolve()), TypeError, "needs a function");
  await fails(T.step("A", () => {}, {}), TypeError, "at most 2 arguments");
  await fails(() => T.progress({}, "Work"), TypeError, "progress takes one argument");
  await fails(() => T.progress("Work"), TypeError, "an object of options");
  await fails(() => T.progress({ length: 3 }), TypeError, "write { total }");
  await fails(() => T.progress({ total: -1 }), TypeError, "The total of progress");
});

test("parallel and nested steps share the foot of a narrow terminal with progress", async (dir) => {
  const code = `const over = signalled();
    const items = async function* () { yield 1; await over; };
    await Promise.all([
      T.step("first", async () => { await T.sleep(0); await T.step("日本語の長い名前をここに書きます", () => over); }),
      T.step("second", () => T.sh(T.select(items()).pipe(T.progress()))),
    ]);`;
  await using terminal = await onScreen(dir, code, { columns: 24 });
  await terminal.shows(spinning("* first", "  * 日本語[^\\n]+…", "* second", "1 .+"));
  terminal.goOn();
  const { screen } = await terminal.ended();
  assertEquals([screen.match(/✓/g).length, screen.match(/[⠀-⣿]/)], [3, null]);
});

test("whatever is printed during a spinner stays whole, and so does the spinner", async (dir) => {
  const code = `await T.step("Work", async () => {
      for (let i = 0; i < 30; i++) { [console.log, T.echo, T.err][i % 3]("line " + i); await T.sleep(0.005); }
      await signalled();
    });`;
  await using terminal = await onScreen(dir, code, { rows: 6 });
  await terminal.shows(/line 29\n[⠀-⣿] Work/);
  terminal.goOn();
  const lines = Array.from({ length: 30 }, (_, i) => `line ${i}`).toSpliced(1, 0, "▸ Work");
  assertEquals((await terminal.ended()).screen, [...lines, "✓ Work (1s)"].join("\n"));
});

test("a child has the whole terminal, under a heading, and the spinner comes back after it", async (dir) => {
  const code = `await T.step("Build", async () => {
      await T.$\`sh -c 'echo one; read line; printf two'\`;
      await signalled();
    });`;
  await using terminal = await onScreen(dir, code, RUN);
  await terminal.shows("▸ Build\none");
  await terminal.type(KEYS.enter);
  await terminal.shows(spinning("▸ Build\none\ntwo\n* Build"));
  assertMatch(terminal.raw(), /one\r\n\r\ntwo/);
  terminal.goOn();
  assertEquals((await terminal.ended()).screen, "▸ Build\none\ntwo\n✓ Build (1s)");
});

test("a spinner stays while a child prints with a prefix", async (dir) => {
  const code = `await T.step("Build", () => T.$\`sh -c 'seq 20; read line'\`.with({ prefix: "p" }));`;
  await using terminal = await onScreen(dir, code, RUN);
  const lines = Array.from({ length: 20 }, (_, i) => `[p] ${i + 1}`).join("\n");
  await terminal.shows(spinning("▸ Build", RegExp.escape(lines), "* Build"));
  await terminal.type(KEYS.enter);
  assertEquals((await terminal.ended()).screen, `▸ Build\n${lines}\n✓ Build (1s)`);
});

test("progress stays in sight while children print", async (dir) => {
  const code =
    `await T.select([1]).pipe(T.progress({ label: "Jobs" })).forEach(() => T.$\`sh -c 'echo job; read line'\`);`;
  await using terminal = await onScreen(dir, code, RUN);
  await terminal.shows(/^job\nJobs {2}1 .*$/);
  await terminal.type(KEYS.enter);
  assertMatch((await terminal.ended()).screen, /^job\nJobs {2}1 .*$/);
});

test("more steps than there are rows are counted, and a new size is followed", async (dir) => {
  const code = `const over = signalled(); await Promise.all([..."abcde"].map((name) => T.step(name, () => over)));`;
  await using terminal = await onScreen(dir, code, { rows: 6 });
  await terminal.shows(spinning("* a", "* b", "… and 3 more"));
  await terminal.resize(40, 20);
  await terminal.shows(spinning("* a", "* b", "* c", "* d", "* e"));
  terminal.goOn();
  assertEquals((await terminal.ended()).screen, [..."abcde"].map((name) => `✓ ${name} (1s)`).join("\n"));
});

test("a crowd of steps and progress lines is not drawn again for each that comes or goes", async (dir) => {
  const code = `const over = signalled();
    const meter = () => T.sh(T.select([1]).map(() => over).pipe(T.progress()));
    await Promise.all(Array.from({ length: 500 }, (_, i) => T.step("s" + i, () => T.step("inner", meter))));`;
  await using terminal = await onScreen(dir, code, { rows: 6 });
  await terminal.shows(spinning("* s0", "  * inner", "… and 1498 more"));
  terminal.goOn();
  const { output } = await terminal.ended();
  assertEquals(output.match(/✓/g).length, 1000);
  const drawings = output.split("\x1b[?7l").length - 1;
  assert(drawings < 500, `${drawings} drawings`);
});

test("the terminal is given back however a step is cut short", async (dir) => {
  const endings = [
    ["T.exit(3)", (terminal) => terminal.goOn(), 3],
    ["setTimeout(() => { throw new Error('late'); })", (terminal) => terminal.goOn(), 1],
    ["", (terminal) => terminal.type(KEYS.ctrlC), 130],
    ["", (terminal) => Deno.kill(terminal.pid, "SIGTERM"), 143],
  ];
  for (const [action, end, status] of endings) {
    const code = `T.sh(T.select([1]).map(() => T.sleep(100)).pipe(T.progress({ label: "Meter" })));
      await T.step("A", () => T.step("B", async () => { await signalled(); ${action}; await T.sleep(100); }));`;
    await using terminal = await onScreen(dir, code);
    await terminal.shows(/^(?=[^]*Meter)[^]* B/);
    await end(terminal);
    const { code: actual, screen } = await terminal.ended();
    assertEquals(actual, status);
    assertMatch(screen, /▸ A\n {2}✗ B \(stopped after 1s\)\n✗ A \(stopped after 1s\)/);
  }
});

test("Ctrl-C is not lost in a step that blocks", async (dir) => {
  const code =
    `await T.step("A", () => { Deno.kill(Deno.pid, "SIGINT"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200); });
    T.echo("went on");`;
  await using terminal = await onScreen(dir, code, RUN);
  const { signal, screen } = await terminal.ended();
  assertEquals([signal, screen], ["SIGINT", "✗ A (stopped after 1s)"]);
});

test("Ctrl-C is not lost in the last item of a progress line", async (dir) => {
  const code = `await T.select([1, 2]).pipe(T.progress({ label: "Jobs" })).forEach((n) => {
      if (n === 1) return signalled();
      Deno.kill(Deno.pid, "SIGINT");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    });
    T.echo("went on");`;
  await using terminal = await onScreen(dir, code, RUN);
  await terminal.shows(/Jobs/);
  terminal.goOn();
  const { signal, screen } = await terminal.ended();
  assertEquals([signal, screen.includes("went on")], ["SIGINT", false]);
});

test("a suspended script gives the terminal back, and takes it again", async (dir) => {
  await using terminal = await onScreen(dir, `await T.step("A", signalled);`, RUN);
  await terminal.shows(spinning("* A"));
  Deno.kill(terminal.pid, "SIGTSTP");
  await until(() => stateOf(terminal.pid) === "T");
  await terminal.shows("");
  await terminal.assertUsable();
  Deno.kill(terminal.pid, "SIGCONT");
  await terminal.shows(spinning("* A"));
  terminal.goOn();
  assertEquals((await terminal.ended()).screen, "✓ A (1s)");
});

test("colour follows NO_COLOR, and a dumb terminal gets a log", async (dir) => {
  const outputWith = async (env, flags) => {
    await using terminal = await onScreen(dir, `await T.step("A", () => {});`, { env, flags });
    return (await terminal.ended()).output;
  };
  assert((await outputWith({ NO_COLOR: "" })).includes("\x1b[32m✓"));
  assert(!(await outputWith({ NO_COLOR: "1" })).includes("\x1b[3"));
  assertEquals(
    timeless(await outputWith({ NO_COLOR: "", TERM: "dumb" }, ["--allow-env=TERM"])),
    "A ...\r\nA: done in 1s\r\n",
  );
});

test("a step whose command is aborted has stopped, and one whose time runs out has failed", async (dir) => {
  const code = `{ await using _ = T.fork(() => T.step("A", () => T.$\`sleep 1000\`)); await T.sleep(0.3); }
    await T.step("B", () => T.$\`sleep 1000\`.with({ signal: AbortSignal.timeout(50) })).catch(() => {});`;
  assertEquals(timeless((await script(dir, code)).stderr), "A ...\nA: stopped after 1s\nB ...\nB: failed after 1s\n");
});
