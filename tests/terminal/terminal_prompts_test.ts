import { assert, assertEquals, assertMatch, isAlive, names, read, stateOf, test, until } from "../support.ts";
import { KEYS } from "../terminal.ts";
import { onScreen } from "./screen.ts";

const { enter, up, down, backspace, ctrlC, ctrlD } = KEYS;
const [left, home, remove] = ["\x1b[D", "\x1bOH", "\x1b[3~"];
const ALL = { flags: ["--allow-all"] };
const printing = (...calls) => `T.echo(JSON.stringify([${calls.map((call) => `await ${call}`)}]));`;

test("a line can be edited, with keys that arrive in pieces", async (dir) => {
  await using terminal = await onScreen(dir, printing(`T.ask("Name?")`, `T.confirm("Sure?", { default: true })`));
  await terminal.shows("Name?");
  await terminal.type(`junk\x15xne two e\u0301${backspace}日本${left}\x1b[`);
  await terminal.shows("Name? xne two 日本");
  assertEquals(terminal.cursorColumn(), "Name? xne two ".length + 2);
  await terminal.type(`1;5D\x17${home}${remove}o${up}\x1b[15~${enter}`);
  await terminal.shows("Name? one 日本\nSure? [Y/n]");
  await terminal.type(`what${enter}`);
  await terminal.shows(/what\nAnswer y or n.\nSure\? \[Y\/n\]$/);
  await terminal.type(enter);
  assertMatch((await terminal.ended()).screen, /\n\["one 日本",true\]$/);
});

test("a long answer scrolls by the cells that its characters take", async (dir) => {
  // U+303F is the one narrow character among the CJK symbols.
  for (const [character, cells] of [["a", 1], ["漢", 2], ["😀", 2], ["ｱ", 1], ["\u303f", 1]]) {
    await using terminal = await onScreen(dir, `await T.ask("Q?");`, { columns: 20 });
    await terminal.shows("Q?");
    await terminal.type(`${character.repeat(30)}<>`);
    await terminal.shows(`Q? ${character.repeat(14 / cells)}<>`);
    await terminal.type(enter);
    await terminal.ended();
  }
});

test("a hidden answer reaches no terminal, whether or not that can be drawn on", async (dir) => {
  const code = `T.echo(await T.ask("Password?", { hidden: true }) === "hunter2" ? "right" : "wrong");`;
  for (const options of [{}, { env: { TERM: "dumb" }, flags: ["--allow-env=TERM"] }]) {
    await using terminal = await onScreen(dir, code, options);
    await terminal.shows("Password?");
    await terminal.type(`hunterr${backspace}2${enter}`);
    const { screen, output } = await terminal.ended();
    assertEquals([screen, output.includes("hunter")], ["Password?\nright", false]);
    assertEquals(output.includes("\x1b"), !options.env);
  }
});

test("a choice is picked by arrows, by name or by number, and the list then goes", async (dir) => {
  const call = `T.choose("Tag?", ["latest", "next", "beta"], { default: "next" })`;
  await using terminal = await onScreen(dir, printing(call, call, call, call));
  await terminal.shows("Tag?\n  latest\n❯ next\n  beta");
  await terminal.type(down + down);
  await terminal.shows("Tag?\n❯ latest\n  next\n  beta");
  await terminal.type(`${up}${enter}zz`);
  await terminal.shows("Tag? beta\nTag? zz\n  latest\n  next\n  beta");
  await terminal.type(`${enter}La${enter}3${enter}${ctrlD}`);
  assertEquals(
    (await terminal.ended()).screen,
    'Tag? beta\nTag? latest\nTag? beta\nTag?\n["beta","latest","beta","next"]',
  );
});

test("in a small window a question wraps, and answers and lists scroll", async (dir) => {
  const choices = JSON.stringify(Array.from({ length: 9 }, (_, i) => `${i}: a choice that is too long`));
  const code = `await T.ask("What is to be done about this?"); await T.choose("Pick", ${choices});`;
  await using terminal = await onScreen(dir, code, { columns: 20, rows: 5 });
  await terminal.shows(/>$/);
  await terminal.type("abcdefghijklmnopqrstuvwxyz");
  await terminal.shows("What is to be done a\nbout this?\n> jklmnopqrstuvwxyz");
  await terminal.type(enter + down.repeat(4));
  await terminal.shows(/\nPick\n {2}3: a choice that…\n❯ 4: a choice that…\n {2}\(4-5 of 9\)$/);
  await terminal.resize(40, 5);
  await terminal.shows(/\nPick\n {2}3: a choice that is too long\n/);
  await terminal.type(enter);
  assertMatch((await terminal.ended()).screen, /z\nPick 4: a choice that is too long$/);
});

test("what is typed ahead goes to the next prompt, or to readline", async (dir) => {
  const code = printing(`T.ask("A?")`, "T.readline()", `T.ask("B?")`, `T.ask("C?").catch(() => "threw")`);
  await using terminal = await onScreen(dir, code);
  await terminal.shows("A?");
  await terminal.type(`one\r\ntwo\rthree\r`);
  await terminal.shows(/C\?$/);
  await terminal.type(ctrlD);
  assertMatch((await terminal.ended()).screen, /\["one","two","three","threw"\]$/);
});

test("a prompt has the screen to itself, and steps aside for other output", async (dir) => {
  const code = `const other = T.step("Other", async () => { await signalled(); T.echo("news"); });
    await T.step("Asking", () => Promise.all([T.choose("A?", ["x", "y"]), T.ask("B?")]));`;
  await using terminal = await onScreen(dir, code);
  await terminal.shows("▸ Other\n▸ Asking\nA?\n❯ x\n  y");
  terminal.goOn();
  await terminal.shows("▸ Other\n▸ Asking\nnews\n✓ Other (1s)\nA?\n❯ x\n  y");
  await terminal.type(`${enter}b${enter}`);
  assertEquals((await terminal.ended()).screen, "▸ Other\n▸ Asking\nnews\n✓ Other (1s)\nA? x\nB? b\n✓ Asking (1s)");
});

test("with stderr in a file, the terminal's own line editing is used", async (dir) => {
  await using terminal = await onScreen(dir, printing(`T.choose("A?", ["x", "y"])`), { around: 'exec "$@" 2> log' });
  await terminal.type(`2${enter}`);
  assertEquals([(await terminal.ended()).screen, read(`${dir}/log`)], ['2\n["y"]', "  1) x\n  2) y\nA? \n"]);
});

test("Ctrl-C at a prompt cleans up, and ends the script by SIGINT", async (dir) => {
  for (const call of [`T.ask("Q?", { hidden: true })`, `T.confirm("Q?")`, `T.choose("Q?", ["a", "b"])`]) {
    const code = `await using folder = await T.mktempdir(".");
      await using server = await T.$\`sleep 100\`.with({ stdout: "null", stderr: "null" }).start();
      T.echo("pid " + server.pid);
      await ${call};
      T.echo("went on");`;
    await using terminal = await onScreen(dir, code, ALL);
    const [, pid] = await terminal.waitFor(/pid (\d+)[^]*Q\?/);
    await terminal.type(ctrlC);
    const { signal, screen } = await terminal.ended();
    assertEquals([signal, names(dir), isAlive(pid)], ["SIGINT", [], false]);
    assertMatch(screen, /Q\?( \[y\/n\])?$/);
  }
});

test("Ctrl-C at a prompt needs no permission, and stops the shell script around it", async (dir) => {
  await using terminal = await onScreen(dir, `await T.ask("Q?");`, { around: '"$@"; echo went on' });
  await terminal.shows("Q?");
  await terminal.type(ctrlC);
  await terminal.shows("Q?");
  const { signal, output } = await terminal.ended();
  assertEquals([signal, output.includes("went on")], ["SIGINT", false]);
});

test("the terminal is given back however the script ends at a prompt", async (dir) => {
  const endings = [
    ["signalled().then(() => T.exit(3));", (terminal) => terminal.goOn(), 3],
    ["signalled().then(() => { throw new Error('late'); });", (terminal) => terminal.goOn(), 1],
    ["", (terminal) => Deno.kill(terminal.pid, "SIGTERM"), 143],
    ["", (terminal) => terminal.type("\x1c"), 131],
    ["T.cleanupOnSignal(false);", (terminal) => terminal.type(ctrlC), 130],
  ];
  for (const [setUp, end, status] of endings) {
    const around = 'ulimit -c 0; exec "$@"';
    await using terminal = await onScreen(dir, `${setUp} await T.choose("Q?", ["a", "b"]);`, { around });
    await terminal.shows("Q?\n❯ a\n  b");
    assert((await terminal.settings()).includes("-echo"));
    await end(terminal);
    const { code, screen } = await terminal.ended();
    assertEquals([code, screen.includes("❯")], [status, false]);
  }
});

test("a prompt goes on if the script's own listener takes Ctrl-C", async (dir) => {
  for (const cleansUp of [true, false]) {
    const code = `T.cleanupOnSignal(${cleansUp}); Deno.addSignalListener("SIGINT", () => T.echo("heard"));
      T.echo(await T.ask("Q?", { hidden: true }) === "hunter2" ? "right" : "wrong");`;
    await using terminal = await onScreen(dir, code, ALL);
    await terminal.shows("Q?");
    await terminal.type(ctrlC);
    await terminal.shows(/^(?=[^]*heard)[^]*Q\?\n[^]*Q\?$/);
    await terminal.type(`hunter2${enter}`);
    const { output } = await terminal.ended();
    assertEquals([output.includes("right"), output.includes("hunter"), output.match(/heard/g).length], [
      true,
      false,
      1,
    ]);
  }
});

test("a prompt that is suspended or called off gives the terminal back", async (dir) => {
  const code = `{ await using task = T.fork(() => T.ask("Q?")); await signalled(); } T.echo("over");`;
  await using terminal = await onScreen(dir, code, ALL);
  await terminal.shows("Q?");
  await terminal.type("ab");
  await terminal.shows("Q? ab");
  Deno.kill(terminal.pid, "SIGTSTP");
  await until(() => stateOf(terminal.pid) === "T");
  assert((await terminal.settings()).includes("echo"));
  Deno.kill(terminal.pid, "SIGCONT");
  await terminal.shows("Q?\nQ? ab");
  terminal.goOn();
  assertEquals((await terminal.ended()).screen, "Q?\nQ?\nover");
});
