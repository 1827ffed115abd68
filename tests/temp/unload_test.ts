// The clean-up at an exit, beside the script's own listeners for `unload`.

import { assertEquals, printed, test } from "../support.ts";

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

test("the clean-up comes after the listeners that were there when it became due", async (dir) => {
  for (const [steps, order] of Object.entries(ORDERS)) {
    const stdout = await printed(dir, STEPS, { args: [steps] });
    assertEquals(stdout.trim().replaceAll("\n", " "), order, steps);
  }
});

test("a clean-up that becomes due within a listener is not run in the same exit", async (dir) => {
  const code = `
    const kill = Deno.ChildProcess.prototype.kill;
    Deno.ChildProcess.prototype.kill = function (signal) { console.log(signal); kill.call(this, signal); };
    addEventListener("unload", () => { T.proc("true"); console.log("started"); });
    await T.procs("true");
    T.exit(0);`;
  assertEquals(await printed(dir, code), "started\n");
});
