import { assert, assertEquals, test } from "./support.ts";
import { KEYS, onTerminal } from "./terminal.ts";

test("the test terminal passes on keys and its size, and tells how a script ended", async (dir) => {
  const code = `for await (const line of T.stdin()) console.log(line + ":" + Deno.consoleSize().columns);`;
  await using terminal = await onTerminal(dir, code, { columns: 50, flags: [] });
  await terminal.type(`a${KEYS.enter}`);
  await terminal.waitFor("a:50");
  await terminal.resize(30, 10);
  await terminal.type(`b${KEYS.enter}`);
  await terminal.waitFor("b:30");
  assert((await terminal.settings()).includes("icanon"));
  await terminal.type(KEYS.ctrlC);
  const { signal, restored } = await terminal.ended();
  assertEquals([signal, restored], ["SIGINT", true]);
});

test("the test terminal notices settings that were left changed", async (dir) => {
  await using terminal = await onTerminal(dir, "await T.$`stty -echo`; Deno.exit(130);");
  const { code, signal, restored } = await terminal.ended();
  assertEquals([code, signal, restored], [130, null, false]);
});
