import { assertEquals, assertMatch, isBefore, read, test } from "../support.ts";
import { KEYS } from "../terminal.ts";
import { onScreen } from "./screen.ts";

const { enter, down, ctrlC } = KEYS;
const READ = "const data = await T.stdin().toArray();";
const CONFIRM = `T.echo("got " + await T.confirm("Delete?", { default: true }));`;
const PIPED = { around: `printf 'a\\nb\\n' | "$@"`, flags: ["--allow-all"] };

test("once piped data is used up, prompts ask on the terminal", async (dir) => {
  const code = `${READ} T.echo(await T.choose("Which?", data)); ${CONFIRM}
    T.echo((await T.ask("Password?", { hidden: true })).length);`;
  const flags = isBefore("2.7") ? ["--allow-all"] : ["--allow-read=/dev/tty"];
  await using terminal = await onScreen(dir, code, { ...PIPED, flags });
  await terminal.shows("Which?\n❯ a\n  b");
  await terminal.type(`${down}${enter}n${enter}`);
  await terminal.shows(/Password\?$/);
  await terminal.type(`hunter2${enter}`);
  assertEquals((await terminal.ended()).screen, "Which? b\nb\nDelete? [Y/n] n\ngot false\nPassword?\n7");
});

test("so they do if a command took the data, or if the pipe ends while the question stands", async (dir) => {
  const cases = [
    [`await T.$\`cat\`.with({ stdout: "null" });`, PIPED.around],
    ["", `until [ -e over ]; do sleep 0.02; done | "$@"`],
  ];
  for (const [before, around] of cases) {
    await using terminal = await onScreen(dir, before + CONFIRM, { ...PIPED, around });
    await terminal.shows("Delete? [Y/n]");
    if (before === "") Deno.writeTextFileSync(`${dir}/over`, "");
    await terminal.waitFor("\x1b[?7l");
    await terminal.type(`n${enter}`);
    assertMatch((await terminal.ended()).screen, /Delete\? \[Y\/n\] n\ngot false$/);
  }
});

test("the end of piped answers, /dev/null and a log still mean the default", async (dir) => {
  const cases = [
    [`echo n | "$@"`, "Delete? [Y/n] n\ngot false\nDelete? [Y/n]\ngot true"],
    [`"$@" < /dev/null`, "Delete? [Y/n]\ngot true\nDelete? [Y/n]\ngot true"],
    [`true | "$@" 2> log`, "got true\ngot true"],
  ];
  for (const [around, screen] of cases) {
    await using terminal = await onScreen(dir, CONFIRM + CONFIRM, { ...PIPED, around });
    assertEquals((await terminal.ended()).screen, screen);
  }
  assertEquals(read(`${dir}/log`), "Delete? [Y/n] \n".repeat(2));
});

test("/dev/null means the default under narrow permissions too, and draws no warning", async (dir) => {
  for (const flags of [["--allow-read"], ["--allow-read=/dev/tty"], []]) {
    await using terminal = await onScreen(dir, CONFIRM, { around: `"$@" < /dev/null`, flags });
    assertEquals((await terminal.ended()).screen, "Delete? [Y/n]\ngot true");
  }
});

test("without the permission a prompt warns once, and takes the default", async (dir) => {
  await using terminal = await onScreen(dir, READ + CONFIRM + CONFIRM, { ...PIPED, flags: [], columns: 120 });
  assertMatch(
    (await terminal.ended()).screen,
    /^warning: .*--allow-read=\/dev\/tty(\nDelete\? \[Y\/n\]\ngot true){2}$/,
  );
});

test("Ctrl-C at such a prompt gives the terminal back", async (dir) => {
  const around = `printf 'a\\n' > list; exec "$@" < list`;
  await using terminal = await onScreen(dir, READ + CONFIRM, { ...PIPED, around });
  await terminal.shows("Delete? [Y/n]");
  await terminal.type(ctrlC);
  assertEquals((await terminal.ended()).signal, "SIGINT");
});

test("such a prompt that is called off lets the script end", async (dir) => {
  const code = `${READ} { await using task = T.fork(() => T.ask("Q?")); await signalled(); } T.echo("over");`;
  await using terminal = await onScreen(dir, code, { ...PIPED, around: `echo a > list; exec "$@" < list` });
  await terminal.shows("Q?");
  terminal.goOn();
  await terminal.shows("Q?\nover");
  if (isBefore("2.8")) await terminal.type(enter);
  assertEquals((await terminal.ended()).code, 0);
});
