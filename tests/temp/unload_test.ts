// The clean-up at an exit, beside the script's own listeners for `unload`.

import { assertEquals, preload, printed, test } from "../support.ts";

const HIDE_LISTENERS = `const { getOwnPropertySymbols } = Object;
  Object.getOwnPropertySymbols = (of) => of === globalThis ? [] : getOwnPropertySymbols(of);`;

/** Each letter is a step: a command that ends, a listener, and a temporary folder that is still there at the exit. */
const STEPS = `
  let path;
  for (const step of Deno.args[0]) {
    if (step === "c") await T.$\`true\`;
    if (step === "t") ({ path } = await T.mktempdir("."));
    if (step === "l") addEventListener("unload", () => console.log(isThere() ? "before" : "after"));
  }
  function isThere() {
    return Deno.readDirSync(".").some(({ name }) => path.endsWith(name));
  }
  T.exit(0);`;

const ORDERS = {
  lt: "before",
  tl: "after",
  clt: "before",
  ctl: "after",
  lctl: "before after",
  clclctl: "before before after",
  ctlc: "after",
};

for (const [name, code] of [["", ""], [", where Deno's list is hidden", HIDE_LISTENERS]]) {
  test(`the clean-up comes after the listeners that were there when it became due${name}`, async (dir) => {
    for (const [steps, order] of Object.entries(ORDERS)) {
      const stdout = await printed(dir, STEPS, { args: [steps], flags: ["-A", ...preload(`;${code}`)] });
      assertEquals(stdout.trim().replaceAll("\n", " "), order, steps);
    }
  });
}

test("a clean-up that becomes due within a listener is not run in the same exit", async (dir) => {
  const code = `
    const kill = Deno.ChildProcess.prototype.kill;
    Deno.ChildProcess.prototype.kill = function (signal) { console.log(signal); kill.call(this, signal); };
    addEventListener("unload", () => { T.proc("true"); console.log("started"); });
    await T.procs("true");
    T.exit(0);`;
  assertEquals(await printed(dir, code), "started\n");
});

test("with no listener of the script's, one of the library's serves all commands", async (dir) => {
  const code = `
    let added = 0;
    const add = addEventListener;
    globalThis.addEventListener = (name, listener) => (added += name === "unload", add(name, listener));
    for (let i = 0; i < 5; i++) await T.procs("true");
    T.echo(added);`;
  assertEquals(await printed(dir, code), "1\n");
  assertEquals(await printed(dir, code, { flags: ["-A", ...preload(HIDE_LISTENERS)] }), "5\n");
});
