import { assert, assertEquals, assertMatch, script, test } from "../support.ts";
import { onTerminal as openTerminal } from "../terminal.ts";

const WORK = `
  await T.stdout(T.select([1, 2, 3, 4]).map((n) => T.sleep(0.15).then(() => "line " + n)).pipe(T.progress({ label: "Work", total: 4 })));
  await T.sh(T.select([new Uint8Array(2500)]).pipe(T.progress()));`;
const onTerminal = { around: 'script -qec "$*" /dev/null', flags: [] };

test("progress shows nothing unless stderr is a terminal", async (dir) => {
  const { stdout, stderr } = await script(dir, WORK, { flags: [] });
  assertEquals([stdout, stderr], ["line 1\nline 2\nline 3\nline 4\n", ""]);
});

test("on a terminal it draws only between saving and restoring the cursor", async (dir) => {
  const { stdout } = await script(dir, WORK, onTerminal);
  assertMatch(stdout, /Work {2}\[#+\.+\] {2}\d+% {2}\d\/4 {2}[\d.]+\/s {2}0:0\d left/);
  const [escape] = "\x1b";
  const flowing = stdout.replace(new RegExp(`${escape}7[^]*?${escape}8|${escape}D|${escape}\\[\\d*[AJ]`, "g"), "");
  assertMatch(
    flowing,
    /line 1\r\nline 2\r\nline 3\r\nline 4\r\nWork {2}\[#+\] {2}100% {2}4\/4 .*\r\n2\.500 KB .*B\/s .*\r\n$/,
  );
});

test("the terminal gets its whole screen back when the script is ended", async (dir) => {
  await using terminal = await openTerminal(dir, `await T.sh(T.yes().pipe(T.progress()));`, { flags: [] });
  await terminal.waitFor("\x1b[1;");
  Deno.kill(terminal.pid, "SIGINT");
  const { output: stdout } = await terminal.ended();
  assert(
    stdout.lastIndexOf("\x1b[r") > stdout.lastIndexOf("\x1b[1;") && stdout.includes("\x1b[1;"),
    JSON.stringify(stdout),
  );
});
